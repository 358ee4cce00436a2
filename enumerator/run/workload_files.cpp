#include "enumerator/run/workload_files.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <system_error>
#include <utility>

#include <fmt/core.h>

#include "enumerator/run/job_options.h"
#include "enumerator/targets/llvm_module.h"
#include "solver/rewriter/user_rules.h"

namespace rulesmith {
namespace {

std::vector<std::string> files_below(const std::string& folder) {
  std::vector<std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    const std::string name = entry.path().string();
    if (!entry.is_directory() && (has_extension(name, ".smt2") || is_module(name)))
      files.push_back(name);
  }
  if (files.empty())
    throw UsageError(fmt::format("{}: this folder has no .smt2 or .ll file", shortened(folder)));
  std::ranges::sort(files);
  return files;
}

}  // namespace

std::vector<std::string> workload_files(const std::vector<std::string>& names) {
  std::vector<std::string> files;
  std::set<std::filesystem::path> known;
  for (const std::string& name : names) {
    const std::vector<std::string> own =
        std::filesystem::is_directory(name) ? files_below(name) : std::vector{name};
    for (const std::string& file : own) {
      std::error_code is_missing;  // Reading the file will report that.
      const std::filesystem::path path = std::filesystem::canonical(file, is_missing);
      if (is_missing || known.insert(path).second) files.push_back(file);
    }
  }
  return files;
}

Workload workload_of(std::vector<std::string> files, const RewriterConfig& rewriter,
                     const std::shared_ptr<const RuleSet>& rules, const Budget& budget) {
  make_rewriter(rewriter, budget);  // Throws now, and not on some thread, if the settings are bad.
  Workload workload{std::move(files)};
  workload.new_rewriter = [rewriter, rules, &budget] {
    return with_rules(make_rewriter(rewriter, budget), rules);
  };
  if (rewriter.is_llvm()) {
    workload.optimise_module = [opt = command_of(rewriter), rules, &budget](const Source& source,
                                                                            TermStore& terms) {
      Problem module = optimised_module(source, opt, terms, budget);
      with_rules(make_none_rewriter, rules)(terms)->rewrite_all(module.terms);
      return module;
    };
  }
  return workload;
}

}  // namespace rulesmith
