// The steps of `ext` for divisions and remainders of bit-vectors. They remove a division, or its
// signs, where BitFacts knows enough of the operands.

#include "solver/rewriter/ext/bv/bit_facts.h"
#include "solver/rewriter/ext/steps.h"

namespace rulesmith::ext {
namespace {

// match:  (bvsdiv s t), or (bvsrem s t) or (bvsmod s t), where neither operand is negative
// result: (bvudiv s t), or (bvurem s t)
std::optional<Rewritten> signed_division(ExtRewriter& ext, TermId term) {
  const Terms operands = ext.terms.arguments(term);
  BitFacts& facts = ext.bit_facts();
  const Integer possibly = facts.bits(operands[0]).possibly | facts.bits(operands[1]).possibly;
  if (possibly.bit(ext.width(term) - 1)) return std::nullopt;
  const Op op = ext.terms.op(term) == Op::BvSdiv ? Op::BvUdiv : Op::BvUrem;
  return Rewritten{Rewrite::BvDivideWithoutSigns, ext.make(op, operands)};
}

std::optional<Rewritten> unsigned_division(ExtRewriter& ext, TermId term) {
  const TermId dividend = ext.terms.argument(term, 0);
  const TermId divisor = ext.terms.argument(term, 1);
  const uint32_t width = ext.width(term);
  const auto choose = [&](int64_t quotient, TermId remainder) {
    return ext.terms.op(term) == Op::BvUdiv ? ext.bits(width, quotient) : remainder;
  };
  BitFacts& facts = ext.bit_facts();
  const Integer& greatest_dividend = facts.bits(dividend).possibly;

  // match:  (bvudiv s t), or (bvurem s t), where s < t
  // result: 0, or s
  if (greatest_dividend < facts.bits(divisor).always) {
    return Rewritten{Rewrite::BvDivideOfLess, choose(0, dividend)};
  }
  if (greatest_dividend > 1 && !facts.at_most(dividend, divisor)) return std::nullopt;

  // match:  (bvudiv s t), or (bvurem s t), where s <= t or s <= 1
  // result: (ite (= t 0) -1 (ite (= s t) 1 0)), or (ite (= t 0) s (ite (= s t) 0 s))
  const TermId zero = ext.bits(width, 0);
  const TermId if_less = choose(0, dividend);
  const TermId if_equal = choose(1, zero);
  const TermId if_not_zero = ext.ite(ext.equal(dividend, divisor), if_equal, if_less);
  const TermId if_zero = choose(-1, dividend);
  return Rewritten{Rewrite::BvDivideByCases,
                   ext.ite(ext.equal(divisor, zero), if_zero, if_not_zero)};
}

}  // namespace

std::optional<Rewritten> bv_division(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  if (op == Op::BvUdiv || op == Op::BvUrem) return unsigned_division(ext, term);
  if (op == Op::BvSdiv || op == Op::BvSrem || op == Op::BvSmod) return signed_division(ext, term);
  return std::nullopt;
}

}  // namespace rulesmith::ext
