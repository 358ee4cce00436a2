// Equalities and inequalities of bit-vectors.

#include <algorithm>

#include "solver/rewriter/ext/bit_facts.h"
#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/polynomials.h"

namespace rulesmith::ext {
namespace {

/// Whether it is a bitwise function of more than one term.
bool mixes_bits(const TermStore& terms, TermId term) {
  return is_bitwise(terms.op(terms.op(term) == Op::BvNot ? terms.argument(term, 0) : term));
}

/// That `bits`, a bitwise function, is zero.
TermId has_no_bits(Extender& x, TermId bits) {
  const TermId zero = x.bits(x.width(bits), 0);
  const bool is_opposite = x.terms.op(bits) == Op::BvNot;
  const TermId inner = is_opposite ? x.terms.argument(bits, 0) : bits;
  TermList parts = x.operands(x.terms.op(inner), inner);
  if (x.terms.op(inner) == Op::BvXor && parts.size() == 2 && !mixes_bits(x.terms, parts[0]) &&
      !mixes_bits(x.terms, parts[1]))
    return x.equal(is_opposite ? x.make(Op::BvNot, {parts[0]}) : parts[0], parts[1]);
  if (x.terms.op(bits) != Op::BvOr) return x.equal(bits, zero);
  for (TermId& part : parts) part = x.equal(part, zero);
  return x.make(Op::And, parts);
}

/// An odd multiple of a difference is zero if the difference is. The multiple that is kept has a
/// power of two as its leading coefficient, and its negative summands on the other side.
TermId equality(Extender& x, TermId term) {
  const Terms sides = x.terms.arguments(term);
  const BitFacts::Bits& a = x.bit_facts().bits(sides[0]);
  const BitFacts::Bits& b = x.bit_facts().bits(sides[1]);
  if (!((a.always & ~b.possibly) | (b.always & ~a.possibly)).is_zero()) return x.boolean(false);
  Polynomials& polynomials = x.polynomials();
  Polynomial difference = polynomials.of(sides[0]);
  difference.add(polynomials.of(sides[1]), -1);
  if (difference.is_constant()) return x.boolean(difference.constant().is_zero());
  for (const int sign : {1, -1}) {
    const TermId bits = polynomials.to_term(difference.times(sign));
    if (mixes_bits(x.terms, bits)) return has_no_bits(x, bits);
  }
  // Bitwise functions are equal where their exclusive or is zero.
  if (mixes_bits(x.terms, sides[0]) || mixes_bits(x.terms, sides[1])) {
    const TermId bits = polynomials.normal_form(x.make(Op::BvXor, sides));
    const auto is_sum = [&](TermId side) { return x.terms.op(side) == Op::BvAdd; };
    if (std::ranges::none_of(sides, is_sum) && !is_sum(bits))
      return mixes_bits(x.terms, bits) ? has_no_bits(x, bits)
                                       : x.equal(bits, x.bits(x.width(bits), 0));
  }
  const uint32_t width = difference.width();
  const auto rank = [&](const Polynomial::Monomial& monomial) {
    uint64_t hash = 0;
    for (const TermId factor : monomial.factors) hash += x.terms.hash(factor);
    return std::tuple(trailing_zeros(monomial.coefficient, width), monomial.factors.empty(), hash);
  };
  const Polynomial::Monomial lead = std::ranges::min(difference.monomials(), {}, rank);
  if (lead.factors.empty()) return x.boolean(false);
  difference = difference.times(
      inverse_of_odd(lead.coefficient >> trailing_zeros(lead.coefficient, width), width));
  Polynomial left(width, 0);
  Polynomial right(width, 0);
  for (const auto& [factors, coefficient] : difference.monomials()) {
    const bool stays = factors == lead.factors || (coefficient > 0 && !factors.empty());
    (stays ? left : right).add(factors, stays ? coefficient : -coefficient);
  }
  return x.equal(polynomials.to_term(left), polynomials.to_term(right));
}

/// If one side never exceeds the other, only their equality is left to ask.
TermId less_than(Extender& x, TermId term) {
  const Terms sides = x.terms.arguments(term);
  BitFacts& facts = x.bit_facts();
  if (facts.at_most(sides[1], sides[0])) return x.boolean(false);
  if (facts.at_most(sides[0], sides[1])) return x.negation(x.equal(sides[0], sides[1]));
  if (x.terms.is_constant(sides[0]))
    return x.negation(
        x.make(Op::BvUlt, {sides[1], x.make(Op::BvAdd, {sides[0], x.bits(x.width(sides[0]), 1)})}));
  if (!x.terms.is_constant(sides[1])) return term;
  const BitFacts::Bits& bits = facts.bits(sides[0]);
  const Integer& bound = x.terms.value(sides[1]).bits().as_unsigned();
  const auto is = [&](const Integer& number) {
    return x.equal(sides[0], x.bits(x.width(sides[0]), number));
  };
  // A side of the bound that has only two values is better said by naming them.
  if (bound <= bits.always + 2) return x.make(Op::Or, {is(bits.always), is(bound - 1)});
  return bound + 1 >= bits.possibly ? x.negation(x.make(Op::Or, {is(bound), is(bits.possibly)}))
                                    : term;
}

TermId signed_less_than(Extender& x, TermId term) {
  const Terms sides = x.terms.arguments(term);
  const uint32_t width = x.width(sides[0]);
  const auto sign_of = [&](TermId side) -> std::optional<bool> {
    const BitFacts::Bits& bits = x.bit_facts().bits(side);
    const bool sign = bits.always.bit(width - 1);
    return sign == bits.possibly.bit(width - 1) ? std::optional(sign) : std::nullopt;
  };
  const std::optional<bool> left = sign_of(sides[0]);
  const std::optional<bool> right = sign_of(sides[1]);
  if (left && right) return left == right ? x.make(Op::BvUlt, sides) : x.boolean(*left);
  const Integer least = BitVector::min_signed(width).as_unsigned();
  const auto is = [&](size_t side, const Integer& number) {
    return sides[side] == x.bits(width, number);
  };
  if (is(1, least) || is(0, least - 1)) return x.boolean(false);
  if (is(1, least + 1)) return x.equal(sides[0], x.bits(width, least));
  if (is(1, least - 1)) return x.negation(x.equal(sides[0], sides[1]));
  if (!x.terms.is_constant(sides[0])) return term;
  return x.negation(x.make(Op::BvSlt, {sides[1], x.make(Op::BvAdd, {sides[0], x.bits(width, 1)})}));
}

/// a < b says the same as ~b < ~a, and the shorter is kept.
TermId shorter_way(Extender& x, TermId term) {
  const Terms sides = x.terms.arguments(term);
  const auto complement = [&](TermId side) {
    return x.polynomials().to_term(x.polynomials().of(side).complement());
  };
  const TermId a = complement(sides[0]);
  const TermId b = complement(sides[1]);
  const auto rank = [&](TermId one, TermId other) {
    const auto hash = [&](TermId side) {
      return x.terms.is_constant(side) ? 0 : x.terms.hash(side);
    };
    return std::pair(x.measure(one).size + x.measure(other).size, hash(one) + hash(other));
  };
  return rank(a, b) < rank(sides[0], sides[1]) ? x.make(x.terms.op(term), {b, a}) : term;
}

}  // namespace

TermId bv_comparison(Extender& x, TermId term) {
  const Op op = x.terms.op(term);
  if (op == Op::Equal) return equality(x, term);
  if (op != Op::BvUlt && op != Op::BvSlt) return term;
  const TermId result = op == Op::BvUlt ? less_than(x, term) : signed_less_than(x, term);
  return result != term ? result : shorter_way(x, term);
}

}  // namespace rulesmith::ext
