#include "enumerator/improve/workload/residue.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include <fmt/core.h>

#include "enumerator/improve/workload/piecewise_rewriter.h"
#include "enumerator/targets/llvm_module.h"
#include "enumerator/targets/refusals.h"

namespace rulesmith::improve {

std::unique_ptr<Rewriter> rewriter_for(const Workload& workload, TermStore& terms) {
  assert(workload.new_rewriter != nullptr);
  std::unique_ptr<Rewriter> rewriter = workload.new_rewriter()(terms);
  if (rewriter->traits().is_trusted) return rewriter;
  return std::make_unique<PiecewiseRewriter>(terms, std::move(rewriter));
}

Residue::Residue(const Workload& workload, const std::string& file) {
  const Source source = Source::read(file);
  if (is_module(file) && workload.optimise_module) {
    problem_ = workload.optimise_module(source, terms_);
    return;
  }
  problem_ = is_module(file) ? read_module(source, terms_) : read_problem(source, terms_);
  if (!workload.new_rewriter) return;

  rewriter_ = rewriter_for(workload, terms_);
  rewriter_->rewrite_all(problem_.terms);
}

std::vector<TermId> Residue::rewritten(std::vector<TermId> roots) {
  assert(can_rewrite());
  rewriter_->rewrite_all(roots);
  return roots;
}

std::vector<std::string> for_each_residue(const Workload& workload, Workers& workers,
                                          absl::FunctionRef<void(size_t, Residue&)> visit) {
  const std::vector<std::string>& files = workload.files;
  std::vector<std::string> warnings(files.size());
  std::vector<std::string> failures(files.size());
  workers.begin_phase(std::nullopt, Workers::kWholePhase);
  workers.run(files.size(), Workers::kWholePhase, [&](size_t i, unsigned /*worker*/) {
    try {
      Residue residue(workload, files[i]);
      visit(i, residue);
      warnings[i] = residue.warning();
    } catch (const RewriterFailure& failure) {
      failures[i] = fmt::format("{}: {}", shortened(files[i]), failure.what());
      warnings[i] = failures[i] + "\n  warning: this file is left out";
    }
  });

  if (!files.empty() && std::ranges::count(failures, "") == 0) throw RewriterFailure(failures[0]);
  std::erase(warnings, "");
  return warnings;
}

}  // namespace rulesmith::improve
