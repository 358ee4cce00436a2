#include "enumerator/prove/counterexample.h"

#include <algorithm>
#include <stdexcept>

#include <fmt/core.h>

#include "enumerator/prove/search/claim_evaluator.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"

namespace rulesmith {

Counterexample confirm_counterexample(TermStore& terms, const Claim& claim, Point point) {
  Counterexample shown;
  // Notes each division by zero that the evaluation meets.
  point.by_zero = [&shown, by_zero = point.by_zero](Op op, const Value& dividend) {
    Value result = by_zero(op, dividend);
    const std::string equation =
        fmt::format("(= ({} {} {}) {})", info(op).name(), to_smtlib(dividend),
                    op == Op::Divide ? "0.0" : "0", to_smtlib(result));
    if (std::ranges::count(shown.divisions, equation) == 0) shown.divisions.push_back(equation);
    return result;
  };

  ClaimEvaluator evaluator(terms, claim);
  if (evaluator.run(point) != ClaimEvaluator::Outcome::Refuted) {
    throw std::logic_error(fmt::format("a counterexample to {} = {} does not evaluate as one",
                                       shortened(to_shared_smtlib(terms, claim.lhs)),
                                       shortened(to_shared_smtlib(terms, claim.rhs))));
  }

  for (size_t i = 0; i < claim.variables.size(); ++i) {
    const TermId variable = claim.variables[i];
    shown.entries.push_back(
        {to_smtlib(terms, variable), terms.sort(variable).name(), to_smtlib(point.values[i])});
  }
  shown.lhs_value = to_smtlib(evaluator.lhs_value());
  shown.rhs_value = to_smtlib(evaluator.rhs_value());
  return shown;
}

}  // namespace rulesmith
