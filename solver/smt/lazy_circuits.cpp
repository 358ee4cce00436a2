#include "solver/smt/lazy_circuits.h"

#include <utility>

namespace rulesmith {

/// Every bit is assigned, so any argument could be replaced by its value. But the lemma is only
/// worth having if an argument is 0, 1 or -1, or if the two arguments are equal.
TermId LazyCircuits::substitute(TermId term, Reason& reason) {
  ext::ExtRewriter& builder = base_.builder;
  TermList arguments = builder.operands(builder.terms.op(term), term);
  for (TermId& argument : arguments) {
    const Value value = base_.value(argument);
    if (builder.terms.is_constant(argument) || value.bits().as_signed().abs() > 1) continue;
    reason.conditions.push_back(builder.equal(argument, builder.terms.constant(value)));
    argument = builder.terms.constant(value);
    return builder.make(builder.terms.head(term), arguments);
  }

  if (arguments.size() != 2 || base_.value(arguments[0]) != base_.value(arguments[1])) return term;
  reason.conditions.push_back(builder.equal(arguments[0], arguments[1]));
  return builder.make(builder.terms.head(term), {arguments[0], arguments[0]});
}

/// A circuit of hundreds of bits has millions of gates, and often any consistent value will do. So
/// such a term first gets a few corrections: lemmas that state its value on the current inputs.
void LazyCircuits::refine(Terms wrong) {
  constexpr int kMostCorrections = 24;
  for (const TermId term : wrong) {
    int& corrections = corrections_[term];
    if (base_.builder.width(term) < Encoder::kAlwaysLazyWidth || corrections == kMostCorrections) {
      reduce(term);
      continue;
    }

    ++corrections;
    Lemma lemma{Inference::Evaluation};
    for (const TermId argument : base_.terms.arguments(term))
      lemma.if_equal.emplace_back(argument, base_.terms.constant(base_.value(argument)));
    lemma.then_equal.emplace_back(term,
                                  base_.terms.constant(base_.evaluate_operator(term).value()));
    base_.context.defer(std::move(lemma));
    return;  // The result of this term may be an input of the later ones.
  }
}

}  // namespace rulesmith
