// The steps of `ext` for equalities and inequalities of bit-vectors. An equality depends only on
// the difference of its sides, so that is brought to one form. An inequality is decided, or reduced
// to equalities, by what BitFacts knows of its sides.

#include <algorithm>
#include <tuple>
#include <utility>

#include "solver/rewriter/ext/bv/bit_facts.h"
#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/bv/sums/slice_forms.h"
#include "solver/rewriter/ext/steps.h"

namespace rulesmith::ext {
namespace {

/// Whether `term` is a bitwise function of more than one term.
bool mixes_bits(const TermStore& terms, TermId term) {
  const TermId inner = terms.op(term) == Op::BvNot ? terms.argument(term, 0) : term;
  return is_bitwise(terms.op(inner));
}

/// The simplest way to say that `bitwise`, which mixes bits, is zero.
TermId says_zero(ExtRewriter& ext, TermId bitwise) {
  const TermStore& terms = ext.terms;
  const TermId zero = ext.bits(ext.width(bitwise), 0);
  const bool is_complement = terms.op(bitwise) == Op::BvNot;
  const TermId inner = is_complement ? terms.argument(bitwise, 0) : bitwise;
  const Terms operands = terms.arguments(inner);

  const bool is_plain_xor = terms.op(inner) == Op::BvXor && operands.size() == 2 &&
                            !mixes_bits(terms, operands[0]) &&
                            (terms.is_constant(operands[0]) || !mixes_bits(terms, operands[1]));
  if (is_plain_xor) {
    const TermId left = is_complement ? ext.make(Op::BvNot, {operands[0]}) : operands[0];
    return ext.equal(left, operands[1]);
  }
  if (terms.op(bitwise) != Op::BvOr) return ext.equal(bitwise, zero);

  TermList conjuncts;
  for (const TermId operand : operands) conjuncts.push_back(ext.equal(operand, zero));
  return ext.make(Op::And, conjuncts);
}

// match:  (= s t), where s - t or t - s is a bitwise function f, as in (= (bvor s t) s)
// result: that f is zero, (= (bvand (bvnot s) t) 0), split if f is a bvor or a bvxor
std::optional<Rewritten> by_bitwise_difference(ExtRewriter& ext, const Polynomial& difference) {
  for (const int sign : {1, -1}) {
    const TermId written = ext.polynomials().to_term(difference.times(sign));
    if (mixes_bits(ext.terms, written)) {
      return Rewritten{Rewrite::BvEqualBitwiseDifference, says_zero(ext, written)};
    }
  }
  return std::nullopt;
}

// match:  (= s t), where a side is a bitwise function and none is a sum, as in (= (bvxor s 8) 1)
// result: that the normal form of (bvxor s t) is zero, (= s 9)
std::optional<Rewritten> by_exclusive_or(ExtRewriter& ext, Terms sides) {
  if (!mixes_bits(ext.terms, sides[0]) && !mixes_bits(ext.terms, sides[1])) return std::nullopt;
  const TermId differing = ext.polynomials().normal_form(ext.make(Op::BvXor, sides));
  const auto is_sum = [&](TermId term) { return ext.terms.op(term) == Op::BvAdd; };
  if (std::ranges::any_of(sides, is_sum) || is_sum(differing)) return std::nullopt;

  const TermId result = mixes_bits(ext.terms, differing)
                            ? says_zero(ext, differing)
                            : ext.equal(differing, ext.bits(ext.width(differing), 0));
  return Rewritten{Rewrite::BvEqualByXor, result};
}

/// The monomial whose coefficient has the fewest trailing zeros, and if possible not the constant.
Polynomial::Monomial leading_monomial(const TermStore& terms, const Polynomial& polynomial) {
  return std::ranges::min(polynomial.monomials(), {}, [&](const Polynomial::Monomial& monomial) {
    uint64_t hash = 0;
    for (const TermId factor : monomial.factors) hash += terms.hash(factor);
    const uint32_t zeros = trailing_zeros(monomial.coefficient, polynomial.width());
    return std::tuple(zeros, monomial.factors.empty(), hash);
  });
}

/// Whether `side` has slices that will be grouped into other summands. An equality with such a side
/// would be solved again, for another of them.
bool is_regrouped(ExtRewriter& ext, TermId side) {
  if (!ext.has(Group::BvBitSum) || !ext.slice_forms().applies_to(side)) return false;
  return ext.polynomials().of(ext.rewrite(side)) != ext.polynomials().of(side);
}

/// An odd number has an inverse, so an odd multiple of `difference` is zero exactly if it is.
std::optional<Rewritten> by_scaling(ExtRewriter& ext, const Polynomial& difference) {
  const uint32_t width = difference.width();
  const Polynomial::Monomial lead = leading_monomial(ext.terms, difference);

  // match:  (= s t), where the constant of s - t has a lower bit set than any other coefficient, as
  //         in (= (bvnot s) s), which is 2s + 1 = 0
  // result: false
  if (lead.factors.empty()) return Rewritten{Rewrite::BvEqualNoSolution, ext.boolean(false)};

  // match:  any other (= s t), as in (= (bvmul 3 s) 1)
  // result: the odd multiple whose leading coefficient is a power of two, with the constant and the
  //         negative summands on the right. At 8 bits, (= s #xab)
  const Integer odd_part = lead.coefficient >> trailing_zeros(lead.coefficient, width);
  const Polynomial scaled = difference.times(inverse_of_odd(odd_part, width));
  Polynomial left(width, 0);
  Polynomial right(width, 0);
  for (const auto& [factors, coefficient] : scaled.monomials()) {
    if (factors == lead.factors || (coefficient > 0 && !factors.empty())) {
      left.add(factors, coefficient);
    } else {
      right.add(factors, -coefficient);
    }
  }
  const TermId right_side = ext.polynomials().to_term(right);
  const TermId left_side = ext.polynomials().to_term(left);
  if (is_regrouped(ext, left_side) || is_regrouped(ext, right_side)) return std::nullopt;
  return Rewritten{Rewrite::BvEqualSolve, ext.equal(left_side, right_side)};
}

std::optional<Rewritten> equality(ExtRewriter& ext, Terms sides) {
  // match:  (= s t), where some bit is always set in one side and never in the other
  // result: false
  const BitFacts::Bits& a = ext.bit_facts().bits(sides[0]);
  const BitFacts::Bits& b = ext.bit_facts().bits(sides[1]);
  const Integer differing = (a.always & ~b.possibly) | (b.always & ~a.possibly);
  if (!differing.is_zero()) return Rewritten{Rewrite::BvEqualClashingBits, ext.boolean(false)};

  // match:  (= s t), where the polynomial of s - t is a constant c
  // result: whether c is zero
  Polynomial difference = ext.polynomials().of(sides[0]);
  difference.add(ext.polynomials().of(sides[1]), -1);
  if (difference.is_constant()) {
    return Rewritten{Rewrite::BvEqualByPolynomial, ext.boolean(difference.is_zero())};
  }

  if (const auto rewritten = by_bitwise_difference(ext, difference)) return rewritten;
  if (const auto rewritten = by_exclusive_or(ext, sides)) return rewritten;
  return by_scaling(ext, difference);
}

// match:  (bvult c t) or (bvslt c t), for a constant c that is not the greatest value
// result: (not (bvult t (bvadd c 1))), and likewise signed
Rewritten with_constant_on_right(ExtRewriter& ext, Op op, TermId constant, TermId other) {
  const TermId next = ext.make(Op::BvAdd, {constant, ext.bits(ext.width(constant), 1)});
  return {Rewrite::BvLessConstantRight, ext.negation(ext.make(op, {other, next}))};
}

std::optional<Rewritten> unsigned_less(ExtRewriter& ext, TermId s, TermId t) {
  BitFacts& facts = ext.bit_facts();

  // match:  (bvult s t), where t <= s
  // result: false
  if (facts.at_most(t, s)) return Rewritten{Rewrite::UltNever, ext.boolean(false)};

  // match:  (bvult s t), where s <= t
  // result: (not (= s t))
  if (facts.at_most(s, t)) return Rewritten{Rewrite::UltUnlessEqual, ext.negation(ext.equal(s, t))};

  // match:  (bvult (bvudiv a b) c), where c precedes b. It says a < b * c, with no overflow
  // result: (bvult (bvudiv a c) b)
  if (ext.terms.op(s) == Op::BvUdiv && !ext.terms.is_constant(t)) {
    const TermId dividend = ext.terms.argument(s, 0);
    const TermId divisor = ext.terms.argument(s, 1);
    if (!ext.terms.is_constant(divisor) && ext.normaliser.precedes(t, divisor)) {
      const TermId quotient = ext.make(Op::BvUdiv, {dividend, t});
      return Rewritten{Rewrite::UltOfQuotient, ext.make(Op::BvUlt, {quotient, divisor})};
    }
  }

  if (ext.terms.is_constant(s)) return with_constant_on_right(ext, Op::BvUlt, s, t);
  if (!ext.terms.is_constant(t)) return std::nullopt;

  const auto& [least, greatest] = facts.bits(s);
  const Integer& bound = ext.terms.value(t).bits().as_unsigned();
  const auto is_either = [&](const Integer& one, const Integer& other) {
    const uint32_t width = ext.width(s);
    return ext.make(Op::Or,
                    {ext.equal(s, ext.bits(width, one)), ext.equal(s, ext.bits(width, other))});
  };

  // match:  (bvult s c), where s has at most two values below c, as in (bvult s 2)
  // result: (or (= s 0) (= s 1))
  if (bound <= least + 2) return Rewritten{Rewrite::UltFewBelow, is_either(least, bound - 1)};

  // match:  (bvult s c), where s has at most two values from c on, as in (bvult s #xfe)
  // result: (not (or (= s #xfe) (= s #xff)))
  if (bound + 1 >= greatest) {
    return Rewritten{Rewrite::UltFewAbove, ext.negation(is_either(bound, greatest))};
  }
  return std::nullopt;
}

/// The sign bit of `term`, if it is known.
std::optional<bool> sign_of(ExtRewriter& ext, TermId term) {
  const BitFacts::Bits& bits = ext.bit_facts().bits(term);
  const uint32_t top = ext.width(term) - 1;
  if (bits.always.bit(top) != bits.possibly.bit(top)) return std::nullopt;
  return bits.always.bit(top);
}

std::optional<Rewritten> signed_less(ExtRewriter& ext, TermId s, TermId t) {
  // match:  (bvslt s t), where both signs are known
  // result: (bvult s t) if they are the same, and otherwise whether s is the negative one
  const std::optional<bool> sign_of_s = sign_of(ext, s);
  const std::optional<bool> sign_of_t = sign_of(ext, t);
  if (sign_of_s && sign_of_t) {
    const TermId result =
        sign_of_s == sign_of_t ? ext.make(Op::BvUlt, {s, t}) : ext.boolean(*sign_of_s);
    return Rewritten{Rewrite::SltKnownSigns, result};
  }

  // match:  (bvslt s MIN) or (bvslt MAX t), for the least and the greatest signed value
  // result: false
  const uint32_t width = ext.width(s);
  const Integer least = BitVector::min_signed(width).as_unsigned();
  const TermId min = ext.bits(width, least);
  const TermId max = ext.bits(width, least - 1);
  if (t == min || s == max) return Rewritten{Rewrite::SltNever, ext.boolean(false)};

  // match:  (bvslt s (bvadd MIN 1)), or (bvslt s MAX)
  // result: (= s MIN), or (not (= s MAX))
  if (t == ext.bits(width, least + 1)) return Rewritten{Rewrite::SltAtEnd, ext.equal(s, min)};
  if (t == max) return Rewritten{Rewrite::SltAtEnd, ext.negation(ext.equal(s, max))};

  if (ext.terms.is_constant(s)) return with_constant_on_right(ext, Op::BvSlt, s, t);
  return std::nullopt;
}

// match:  (bvult s t) or (bvslt s t), if the complements of the sides are the smaller terms
// result: (bvult (bvnot t) (bvnot s)), and likewise signed
std::optional<Rewritten> by_complements(ExtRewriter& ext, Op op, TermId s, TermId t) {
  const TermId not_s = ext.polynomials().complement_of(s);
  const TermId not_t = ext.polynomials().complement_of(t);

  // Hashes break ties. Those of constants are left out, so that all bounds on a term go one way.
  const auto hash = [&](TermId side) {
    return ext.terms.is_constant(side) ? 0 : ext.terms.hash(side);
  };
  const auto cost = [&](TermId one, TermId other) {
    return std::pair(ext.measure(one).size + ext.measure(other).size, hash(one) + hash(other));
  };
  if (cost(not_s, not_t) >= cost(s, t)) return std::nullopt;
  return Rewritten{Rewrite::BvLessOfComplements, ext.make(op, {not_t, not_s})};
}

}  // namespace

std::optional<Rewritten> bv_comparison(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  const Terms sides = ext.terms.arguments(term);
  if (op == Op::Equal) return equality(ext, sides);
  if (op != Op::BvUlt && op != Op::BvSlt) return std::nullopt;

  const std::optional<Rewritten> rewritten = op == Op::BvUlt
                                                 ? unsigned_less(ext, sides[0], sides[1])
                                                 : signed_less(ext, sides[0], sides[1]);
  return changes(rewritten, term) ? rewritten : by_complements(ext, op, sides[0], sides[1]);
}

}  // namespace rulesmith::ext
