#include "solver/theory/extension.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <absl/container/inlined_vector.h>

#include "solver/eval/evaluator.h"

// Implements Abstraction: how a reason and a formula become a lemma.

namespace rulesmith {

bool is_purified(const TermStore& terms, TermId term) {
  if (terms.op(term) == Op::Mul) return !terms.is_constant(terms.argument(term, 0));
  return info(terms.op(term)).theory == Theory::Strings;
}

void Abstraction::learn(Inference inference, const Reason& reason, TermId formula, TermId guess) {
  if (terms.op(formula) == Op::And) {
    for (const TermId part : terms.arguments(formula)) learn(inference, reason, part, guess);
    return;
  }

  // The clause has the disjuncts of `formula`, and the negations of the conditions.
  TermList cases = builder.operands(Op::Or, formula);
  for (const TermId condition : reason.conditions) {
    for (const TermId part : builder.operands(Op::And, condition))
      cases.push_back(builder.negation(part));
  }
  if (std::ranges::count(cases, builder.boolean(true)) > 0) return;

  // Both parts are sorted, so that a repeated lemma is recognised.
  std::vector<Literal> premises = reason.literals;
  std::ranges::sort(premises);
  premises.erase(std::unique(premises.begin(), premises.end()), premises.end());
  std::ranges::sort(cases);
  cases.erase(std::unique(cases.begin(), cases.end()), cases.end());
  context.meter.tick(premises.size() + cases.size());
  const bool is_new = learnt_.emplace(premises, std::vector(cases.begin(), cases.end())).second;
  if (!is_new) return;
  context.defer({.inference = inference,
                 .premises = std::move(premises),
                 .then_formulas = std::move(cases),
                 .guess = guess});
}

std::optional<Value> Abstraction::evaluate_operator(TermId term) const {
  absl::InlinedVector<Value, 3> arguments;
  try {
    for (const TermId argument : terms.arguments(term)) arguments.push_back(value(argument));
    return apply_operator(terms.head(term), arguments);
  } catch (const Unevaluable&) {
    return std::nullopt;
  }
}

void Abstraction::learn_value(TermId term) {
  const std::optional<Value> expected = evaluate_operator(term);
  if (!expected) return;

  // Regular expressions cannot be compared, so the strings inside them are compared instead.
  Reason reason;
  TermList open = builder.operands(terms.op(term), term);
  while (!open.empty()) {
    const TermId part = open.back();
    open.pop_back();
    if (terms.sort(part) != Sort::regex()) {
      reason.conditions.push_back(builder.equal(part, terms.constant(value(part))));
    } else {
      open.insert(open.end(), terms.arguments(part).begin(), terms.arguments(part).end());
    }
  }
  learn(Inference::Evaluation, reason, builder.equal(term, terms.constant(*expected)));
}

}  // namespace rulesmith
