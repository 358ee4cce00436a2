#include "solver/rewriter/ext/thresholds.h"

namespace rulesmith::ext {

std::optional<Threshold> Threshold::read(const Extender& x, TermId atom, Op order) {
  const Op op = x.terms.op(atom);
  const bool is_order =
      order == Op::Le || order == Op::BvUlt || order == Op::BvSlt || order == Op::StrLt;
  if (!is_order || (op != order && op != Op::Equal)) return std::nullopt;
  TermId a = x.terms.argument(atom, 0);
  TermId b = x.terms.argument(atom, 1);
  const bool is_equality = op == Op::Equal;
  if (order == Op::Le) {
    if (x.terms.sort(a) != Sort::integer()) return std::nullopt;
    return Threshold{order, a, kNoTerm, x.terms.value(b).integer(), is_equality};
  }
  if ((x.width(a) > 0) == (order == Op::StrLt)) return std::nullopt;
  const bool is_swapped = x.normaliser.precedes(a, b);
  if (is_swapped) std::swap(a, b);
  if (order == Op::StrLt || !x.terms.is_constant(b))
    return Threshold{
        order, a, b, is_equality || is_swapped ? 0 : -1, is_equality, is_swapped && !is_equality};
  const BitVector& bits = x.terms.value(b).bits();
  const Integer value = order == Op::BvSlt ? bits.as_signed() : bits.as_unsigned();
  return Threshold{order,       a,
                   kNoTerm,     is_equality || is_swapped ? value : value - 1,
                   is_equality, is_swapped && !is_equality};
}

TermId Threshold::at_most(Extender& x, const Integer& bound) const {
  if (other != kNoTerm)
    return bound < 0 ? x.make(order, {subject, other})
                     : x.negation(x.make(order, {other, subject}));
  if (order == Op::Le) return x.make(order, {subject, x.integer(bound)});
  const uint32_t width = x.width(subject);
  const Integer least = order == Op::BvSlt ? BitVector::min_signed(width).as_signed() : 0;
  return bound < least ? x.boolean(false)
                       : x.negation(x.make(order, {x.bits(width, bound), subject}));
}

TermId Threshold::exactly(Extender& x, const Integer& number) const {
  if (other != kNoTerm) return x.equal(subject, other);
  return x.equal(subject, order == Op::Le ? x.integer(number) : x.bits(x.width(subject), number));
}

TermId beside(Extender& x, TermId known, bool truth, TermId atom) {
  const Op order = x.terms.op(x.terms.op(known) == Op::Equal ? atom : known);
  const std::optional<Threshold> ours = Threshold::read(x, known, order);
  const std::optional<Threshold> theirs = Threshold::read(x, atom, order);
  if (!ours || !theirs || !ours->has_quantity_of(*theirs)) return atom;
  const auto answer = [&](TermId formula) {
    return theirs->is_negated ? x.negation(formula) : formula;
  };
  const Integer& k = ours->value;
  const Integer& j = theirs->value;
  if (ours->is_equality) {
    if (truth) return answer(x.boolean(k <= j));
    return j == k ? answer(ours->at_most(x, k - 1)) : atom;
  }
  if (truth == ours->is_negated) {
    if (j <= k) return answer(x.boolean(false));
    return j == k + 1 && !theirs->is_equality ? answer(ours->exactly(x, j)) : atom;
  }
  if (theirs->is_equality) return j > k ? x.boolean(false) : atom;
  if (j >= k) return answer(x.boolean(true));
  return j == k - 1 ? answer(x.negation(ours->exactly(x, k))) : atom;
}

TermId raised_over(Extender& x, TermId equality, TermId atom) {
  const std::optional<Threshold> ours = Threshold::read(x, equality, x.terms.op(atom));
  const std::optional<Threshold> theirs = Threshold::read(x, atom, x.terms.op(atom));
  if (!ours || !theirs || !ours->is_equality || !ours->has_quantity_of(*theirs) ||
      theirs->value + 1 != ours->value)
    return atom;
  const TermId raised = ours->at_most(x, ours->value);
  return theirs->is_negated ? x.negation(raised) : raised;
}

}  // namespace rulesmith::ext
