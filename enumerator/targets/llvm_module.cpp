#include "enumerator/targets/llvm_module.h"

#include <algorithm>
#include <cctype>
#include <string>
#include <string_view>
#include <vector>

#include <absl/container/flat_hash_set.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "enumerator/targets/batches.h"
#include "enumerator/targets/opt_process.h"
#include "enumerator/targets/refusals.h"
#include "solver/formats/llvm/ir/module_reader.h"
#include "solver/formats/llvm/ir/term_reader.h"

namespace rulesmith {
namespace {

/// A name or a literal of LLVM IR without its sigil and quotes, as a part of a symbol of SMT-LIB.
std::string symbol_part(std::string_view name) {
  constexpr size_t kLongest = 100;  // The mangled names of templates can fill pages.
  if (name.starts_with('@') || name.starts_with('%')) name.remove_prefix(1);
  std::string part(name.substr(0, kLongest));
  std::erase(part, '"');
  const auto is_odd = [](unsigned char each) {
    return std::isalnum(each) == 0 && each != '.' && each != '$';
  };
  std::ranges::replace_if(part, is_odd, '_');
  return part;
}

/// The terms for the values of `function` that are used outside its body.
std::vector<TermId> terms_of(const llvm::ModuleFunction& function, TermStore& terms) {
  const std::string prefix = symbol_part(function.name) + '%';
  std::vector<TermId> made;
  std::vector<TermId> roots;
  made.reserve(function.body.values.size());
  for (const llvm::Instruction& value : function.body.values) {
    TermList operands;
    for (const llvm::ValueId operand : value.operands) operands.push_back(made[operand]);
    // No rule may look through a freeze.
    const bool is_barrier = value.has_form(llvm::Opcode::Form::Freeze);
    TermId term = is_barrier ? kNoTerm : llvm::plain_term(terms, value, operands);
    if (term == kNoTerm) {
      roots.insert(roots.end(), operands.begin(), operands.end());
      term = terms.variable(prefix + symbol_part(function.labels[made.size()]),
                            value.width == 1 ? Sort::boolean() : Sort::bit_vector(value.width));
    }
    made.push_back(term);
  }
  for (const llvm::ValueId id : function.used_outside) roots.push_back(made[id]);
  return roots;
}

Problem problem_in(std::string_view module, const std::string& file, TermStore& terms) {
  Problem problem;
  absl::flat_hash_set<TermId> seen;
  llvm::for_each_function(module, [&](const llvm::ModuleFunction& function) {
    for (const TermId term : terms_of(function, terms)) {
      if (!terms.arguments(term).empty() && seen.insert(term).second) problem.terms.push_back(term);
    }
  });
  if (problem.terms.empty())
    problem.warning = fmt::format("{}: warning: it has no integer instructions", shortened(file));
  return problem;
}

bool has_function(std::string_view module) {
  bool is_found = false;
  llvm::for_each_function(module, [&](const llvm::ModuleFunction&) { is_found = true; });
  return is_found;
}

}  // namespace

Problem read_module(const Source& ll, TermStore& terms) {
  return problem_in(ll.text(), ll.name(), terms);
}

Problem optimised_module(const Source& ll, const ExternalCommand& opt, TermStore& terms,
                         const Budget& budget) {
  constexpr size_t kBytesPerTerm = 100;  // About what the function for a small term takes.
  const std::string module = llvm::with_function_attribute(ll.text(), kSkipsFixpointCheck);
  const double seconds = seconds_for_batch(opt, module.size() / kBytesPerTerm);
  OptRun run = run_opt(opt, module, seconds, budget);
  // An error should quote the user's line, and not the one with the attribute added.
  if (run.breakdown && run.errors.find(kSkipsFixpointCheck) != std::string::npos)
    run = run_opt(opt, ll.text(), seconds, budget);

  // A pass may delete every function, but the line that names the module stays.
  const bool is_module = run.output.find("source_filename") != std::string::npos;
  if (!run.breakdown && !is_module && !has_function(run.output)) {
    run.breakdown = Breakdown::Nonsense;
    run.what = "printed no module";
  }
  if (run.breakdown) {
    run.errors = absl::StrReplaceAll(run.errors, {{"<stdin>", ll.name()}});
    throw RewriterFailure(fmt::format("the rewriter '{}' {}{}", opt.line, run.what, run.details()));
  }

  Problem problem = problem_in(run.output, ll.name(), terms);
  if (run.output.find(" optnone ") != std::string::npos) {
    problem.warning = fmt::format(
        "{}: warning: opt skips the functions with the attribute optnone, which clang adds at -O0\n"
        "  hint: compile with -O2, or with -Xclang -disable-O0-optnone",
        shortened(ll.name()));
  }
  return problem;
}

}  // namespace rulesmith
