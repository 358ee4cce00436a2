#include "solver/rewriter/ext/comparisons.h"

#include <cassert>
#include <utility>

namespace rulesmith::ext {

using Relation = Comparison::Relation;

std::optional<Comparison> Comparison::read(const ExtRewriter& ext, TermId atom, Op order) {
  const TermStore& terms = ext.terms;
  const Op op = terms.op(atom);
  const bool is_order =
      order == Op::Le || order == Op::BvUlt || order == Op::BvSlt || order == Op::StrLt;
  if (!is_order || (op != order && op != Op::Equal)) return std::nullopt;

  TermId subject = terms.argument(atom, 0);
  TermId other = terms.argument(atom, 1);
  if (order == Op::Le) {
    // `std` has moved the constant to the right.
    if (terms.sort(subject) != Sort::integer()) return std::nullopt;
    const Relation relation = op == Op::Equal ? Relation::Equal : Relation::AtMost;
    return Comparison{order, subject, kNoTerm, relation, terms.value(other).integer()};
  }
  const SortKind ordered = order == Op::StrLt ? SortKind::String : SortKind::BitVec;
  if (!terms.sort(subject).is(ordered)) return std::nullopt;

  // The other orders are strict. Constants come first in the order of terms, so after this swap
  // only `other` can be one.
  const bool is_swapped = ext.normaliser.precedes(subject, other);
  if (is_swapped) std::swap(subject, other);
  Relation relation = is_swapped ? Relation::Above : Relation::AtMost;
  if (op == Op::Equal) relation = Relation::Equal;

  Integer value = 0;
  if (order != Op::StrLt && terms.is_constant(other)) {
    const BitVector& bits = terms.value(other).bits();
    value = order == Op::BvSlt ? bits.as_signed() : bits.as_unsigned();
    other = kNoTerm;
  }
  if (relation == Relation::AtMost) value = value - 1;
  return Comparison{order, subject, other, relation, value};
}

TermId Comparison::at_most(ExtRewriter& ext, const Integer& bound) const {
  if (is_of_sign()) {
    if (bound < 0) return ext.make(order, {subject, other});
    return ext.negation(ext.make(order, {other, subject}));
  }
  if (order == Op::Le) return ext.make(order, {subject, ext.integer(bound)});

  const uint32_t width = ext.width(subject);
  const Integer least = order == Op::BvSlt ? BitVector::min_signed(width).as_signed() : 0;
  if (bound < least) return ext.boolean(false);
  return ext.negation(ext.make(order, {ext.bits(width, bound), subject}));
}

TermId Comparison::exactly(ExtRewriter& ext, const Integer& number) const {
  if (is_of_sign()) return ext.equal(subject, other);
  if (order == Op::Le) return ext.equal(subject, ext.integer(number));
  return ext.equal(subject, ext.bits(ext.width(subject), number));
}

TermId Comparison::with_bound(ExtRewriter& ext, const Integer& bound) const {
  assert(relation != Relation::Equal);
  const TermId formula = at_most(ext, bound);
  return relation == Relation::Above ? ext.negation(formula) : formula;
}

TermId simplify_under(ExtRewriter& ext, TermId known, bool truth, TermId atom) {
  const Op order = ext.terms.op(ext.terms.op(known) == Op::Equal ? atom : known);
  const std::optional<Comparison> given = Comparison::read(ext, known, order);
  const std::optional<Comparison> asked = Comparison::read(ext, atom, order);
  if (!given || !asked || !given->has_quantity_of(*asked)) return atom;

  // `known` compares the quantity q with k, and `atom` compares it with j. Below, an `atom` that
  // says q > j is treated as q <= j, and `answer` negates the outcome.
  const Integer& k = given->value;
  const Integer& j = asked->value;
  const bool asks_equality = asked->relation == Relation::Equal;
  const auto answer = [&](TermId formula) {
    return asked->relation == Relation::Above ? ext.negation(formula) : formula;
  };

  if (given->relation == Relation::Equal) {
    assert(!asks_equality);  // Two equalities have no order.
    if (truth) return answer(ext.boolean(k <= j));
    return j == k ? answer(given->at_most(ext, k - 1)) : atom;
  }

  const bool is_above_k = truth == (given->relation == Relation::Above);
  if (is_above_k) {
    if (j <= k) return answer(ext.boolean(false));
    return j == k + 1 && !asks_equality ? answer(given->exactly(ext, j)) : atom;
  }

  if (asks_equality) return j > k ? ext.boolean(false) : atom;
  if (j >= k) return answer(ext.boolean(true));
  return j == k - 1 ? answer(ext.negation(given->exactly(ext, k))) : atom;
}

TermId extend_over(ExtRewriter& ext, TermId equality, TermId atom) {
  assert(ext.terms.op(equality) == Op::Equal);
  const Op order = ext.terms.op(atom);
  const std::optional<Comparison> point = Comparison::read(ext, equality, order);
  const std::optional<Comparison> bound = Comparison::read(ext, atom, order);
  if (!point || !bound || !point->has_quantity_of(*bound)) return atom;
  return bound->value + 1 == point->value ? bound->with_bound(ext, point->value) : atom;
}

}  // namespace rulesmith::ext
