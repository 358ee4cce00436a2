// The steps of `ext` for shifts by any amount. Most rest on this: a shift is zero unless its amount
// is less than the width, and a right shift is zero unless its amount is less than its value.

#include <algorithm>

#include "solver/rewriter/ext/bv/bit_facts.h"
#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/bv/shift_chain.h"
#include "solver/rewriter/ext/bv/shift_guards.h"
#include "solver/rewriter/ext/steps.h"

namespace rulesmith::ext {
namespace {

/// Whether `amount` is at least the width wherever `part` is not zero. `part` is the amount itself,
/// or an operand of its `bvor`.
bool reaches_width(ExtRewriter& ext, TermId part, TermId amount) {
  const uint32_t width = ext.width(part);
  const uint32_t zeros = trailing_zeros(ext.bit_facts().bits(part).possibly, width);
  if (Integer::power_of_two(zeros) >= width) return true;

  // Unless they are zero, -1 << y and y | -y have the top bit set.
  const bool is_shift_of_ones = ext.terms.op(part) == Op::BvShl &&
                                ext.normaliser.is(ext.terms.argument(part, 0), Element::Ones);
  if (is_shift_of_ones) return true;
  return ext.terms.op(amount) == Op::BvOr &&
         std::ranges::count(ext.terms.arguments(amount), ext.make(Op::BvNeg, {part})) > 0;
}

/// Whether `bits` < 2^`part` wherever `part` is not zero.
bool exceeds_bits_of(ExtRewriter& ext, TermId part, TermId bits) {
  // A multiple of 2^e that is not zero is at least e + 1.
  TermList exponents = ext.polynomials().exponents_of(part);
  exponents.push_back(ext.bits(ext.width(part), 1));
  return ext.bit_facts().fits(bits, exponents);
}

/// `shift` as an `ite`, if one of its amounts shifts everything out unless some term is zero.
/// Otherwise `shift`. For a left shift, only the bits that `mask` has need be right; kNoTerm stands
/// for all bits.
TermId as_all_or_nothing(ExtRewriter& ext, TermId shift, TermId mask) {
  const ShiftChain chain(ext.terms, ext.terms.op(shift), shift);
  const TermId zero = ext.bits(ext.width(shift), 0);
  for (const TermId amount : chain.amounts) {
    ShiftChain rest = chain;
    rest.remove(amount);
    // The result is zero if the amount reaches past the bits of this term.
    const TermId bits = chain.op == Op::BvLshr ? rest.to_term(ext) : mask;
    for (const TermId part : ext.operands(Op::BvOr, amount)) {
      const bool shifts_all_out =
          reaches_width(ext, part, amount) || (bits != kNoTerm && exceeds_bits_of(ext, part, bits));
      if (!shifts_all_out) continue;
      TermList others = ext.operands(Op::BvOr, amount);
      others.erase(std::ranges::find(others, part));
      rest.amounts.push_back(ext.join(Op::BvOr, ext.terms.sort(shift), others));
      const TermId if_zero = rest.to_term(ext);
      return ext.ite(ext.equal(part, zero), if_zero, zero);
    }

    // The amount ~(v >> y) has the top bit set unless y is zero.
    if (ext.terms.op(amount) != Op::BvNot) continue;
    const TermId inner = ext.terms.argument(amount, 0);
    if (ext.terms.op(inner) != Op::BvLshr) continue;
    rest.amounts.push_back(ext.make(Op::BvNot, {ext.terms.argument(inner, 0)}));
    const TermId if_zero = rest.to_term(ext);
    return ext.ite(ext.equal(ext.terms.argument(inner, 1), zero), if_zero, zero);
  }
  return shift;
}

// match:  (bvand m (bvshl v y) ...), where y is either zero or beyond all bits of m
// result: (bvand m (ite (= y 0) v 0) ...)
std::optional<Rewritten> masked_shift(ExtRewriter& ext, TermId term) {
  TermList operands = ext.operands(Op::BvAnd, term);
  for (TermId& operand : operands) {
    if (ext.terms.op(operand) != Op::BvShl) continue;
    for (const TermId mask : ext.terms.arguments(term)) {
      if (mask == operand) continue;
      const TermId simpler = as_all_or_nothing(ext, operand, mask);
      if (simpler == operand) continue;
      operand = simpler;
      return Rewritten{Rewrite::ShiftPastMask, ext.make(Op::BvAnd, operands)};
    }
  }
  return std::nullopt;
}

Rewritten arithmetic_shift(ExtRewriter& ext, TermId term) {
  const Terms arguments = ext.terms.arguments(term);
  const bool may_be_negative = ext.bit_facts().bits(arguments[0]).possibly.bit(ext.width(term) - 1);

  // match:  (bvashr v y), where v is not negative
  // result: (bvlshr v y)
  if (!may_be_negative) return {Rewrite::AshrWithoutSign, ext.make(Op::BvLshr, arguments)};

  // match:  (bvashr (bvashr v y) z)
  // result: the same, with the amounts sorted and the constant ones added up
  return {Rewrite::AshrChain, ShiftChain(ext.terms, Op::BvAshr, term).to_term(ext)};
}

Rewritten logical_right_shift(ExtRewriter& ext, TermId term) {
  const TermId result = normalise_right_shift(ext, term);

  // match:  (bvlshr v y), where v < 2^y, as in (bvlshr (bvand s t) s)
  // result: 0
  if (ext.normaliser.is(result, Element::Zero)) return {Rewrite::LshrAllOut, result};

  // match:  any other (bvlshr v y), as in (bvlshr (bvshl s t) t)
  // result: one shift for each summand of the amounts, in order, of a value that has lost the bits
  //         which they shift out: (bvand s (bvlshr -1 t))
  return {Rewrite::LshrChain, result};
}

}  // namespace

std::optional<Rewritten> bv_shift(ExtRewriter& ext, TermId term) {
  // The last two steps walk the term as a tree.
  constexpr uint32_t kLargestWalkedTerm = 40;

  const Op op = ext.terms.op(term);
  if (op == Op::BvAshr) return arithmetic_shift(ext, term);
  if (op == Op::BvLshr) {
    const Rewritten rewritten = logical_right_shift(ext, term);
    if (rewritten.term != term) return rewritten;
  }

  // match:  (bvshl v y) or (bvlshr v y), where y is either zero or shifts all of v out
  // result: (ite (= y 0) v 0)
  if (op == Op::BvShl || op == Op::BvLshr) {
    const TermId by_cases = as_all_or_nothing(ext, term, kNoTerm);
    if (by_cases != term) return Rewritten{Rewrite::ShiftAllOrNothing, by_cases};
  }

  if (ext.measure(term).size > kLargestWalkedTerm) return std::nullopt;
  if (op == Op::BvAnd) {
    const std::optional<Rewritten> rewritten = masked_shift(ext, term);
    if (changes(rewritten, term)) return rewritten;
  }

  // match:  a term with a guard and another shift, as in (bvmul (bvlshr s t) (bvlshr t s))
  // result: the term, with the other shift as it is where the guard is not zero. Here, 0
  return Rewritten{Rewrite::ShiftUnderGuard, simplify_under_guards(ext, term)};
}

}  // namespace rulesmith::ext
