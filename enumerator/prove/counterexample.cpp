#include "enumerator/prove/counterexample.h"

#include <algorithm>
#include <stdexcept>

#include <fmt/core.h>

#include "enumerator/prove/search/claim_evaluator.h"
#include "solver/syntax/printer.h"
#include "solver/syntax/source.h"

namespace rulesmith {
namespace {

/// The equation that gives `head` an open `result` on `arguments`.
std::string open_equation(TermStore& terms, Operator head, Values arguments, const Value& result) {
  TermList operands;
  for (const Value& argument : arguments) operands.push_back(terms.constant(argument));
  if (info(head.op).is(kOpenAtZero))
    operands.push_back(terms.element(Element::Zero, result.sort()));
  return fmt::format("(= {} {})", to_smtlib(terms, terms.make(head, operands)), to_smtlib(result));
}

}  // namespace

Counterexample confirm_counterexample(TermStore& terms, const Claim& claim, Point point) {
  Counterexample shown;
  // Notes each open result that the evaluation meets.
  point.open_results = [&terms, &shown, given = point.open_results](Operator head, Values arguments,
                                                                    Sort sort) {
    Value result = given(head, arguments, sort);
    const std::string equation = open_equation(terms, head, arguments, result);
    if (std::ranges::count(shown.open_results, equation) == 0)
      shown.open_results.push_back(equation);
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
