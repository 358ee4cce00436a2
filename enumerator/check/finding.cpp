#include "enumerator/check/finding.h"

#include <algorithm>

#include <fmt/core.h>
#include <xxhash.h>

#include "enumerator/prove/search/shrink.h"
#include "solver/syntax/portable.h"
#include "solver/syntax/printer.h"

namespace rulesmith {

std::string_view name_of(RuleVerdict verdict) {
  constexpr std::array kNames{"proved", "tested", "unsound", "vacuous", "unsupported"};
  return kNames[static_cast<size_t>(verdict)];
}

void record_fault(TermStore& terms, const Claim& claim, Point point, Finding& finding) {
  Trial trial(terms, claim);
  point = shrink(trial, std::move(point));
  Counterexample shown;
  point.by_zero = [&shown, by_zero = point.by_zero](Op op, const Value& dividend) {
    Value result = by_zero(op, dividend);
    const std::string equation =
        fmt::format("(= ({} {} {}) {})", info(op).name(), to_smtlib(dividend),
                    op == Op::Divide ? "0.0" : "0", to_smtlib(result));
    if (std::ranges::count(shown.divisions, equation) == 0) shown.divisions.push_back(equation);
    return result;
  };
  // Nothing is reported on the word of the solver or the column kernels alone.
  if (trial.run(point) != Trial::Outcome::Refuted)
    throw std::logic_error("a counterexample to " + finding.name + " does not evaluate as one");
  for (size_t i = 0; i < point.values.size(); ++i) {
    const TermId variable = trial.variables()[i];
    shown.entries.push_back(
        {to_smtlib(terms, variable), terms.sort(variable).name(), to_smtlib(point.values[i])});
  }
  shown.lhs_value = to_smtlib(trial.lhs_value());
  shown.rhs_value = to_smtlib(trial.rhs_value());
  const TermId lhs = to_portable(terms, claim.lhs);
  const TermId rhs = to_portable(terms, claim.rhs);
  const TermId condition = to_portable(terms, claim.condition);
  finding.verdict = RuleVerdict::Unsound;
  finding.lhs = to_shared_smtlib(terms, lhs);
  finding.rhs = to_shared_smtlib(terms, rhs);
  finding.condition = terms.is_constant(condition) ? "" : to_shared_smtlib(terms, condition);
  finding.definitions = recursive_definitions(terms, std::array{lhs, rhs, condition});
  finding.counterexample = std::move(shown);
}

std::string stable_hash(std::string_view text) {
  return fmt::format("{:016x}", XXH3_64bits(text.data(), text.size()));
}

}  // namespace rulesmith
