#include "solver/rewriter/ext/bv/shift_chain.h"

#include <algorithm>
#include <cassert>

#include "solver/rewriter/ext/bv/bit_facts.h"
#include "solver/rewriter/ext/bv/polynomials.h"

namespace rulesmith::ext {
namespace {

/// v >> (a + b) is (v >> a) >> b if the sum does not overflow. Splits the first such amount.
void split_sum_of_amounts(ExtRewriter& ext, ShiftChain& chain) {
  for (TermId& amount : chain.amounts) {
    const auto summands = ext.polynomials().exact_summands(amount);
    if (!summands) continue;
    amount = summands->first;
    chain.amounts.push_back(summands->second);
    return;
  }
}

/// (v << a) >> a is v & (-1 >> a). Cancels the first amount that undoes a left shift.
void cancel_left_shift(ExtRewriter& ext, ShiftChain& chain) {
  if (ext.terms.is_constant(chain.value)) return;
  Polynomials& polynomials = ext.polynomials();
  for (const TermId amount : chain.amounts) {
    const std::optional<Polynomial> unshifted =
        polynomials.without_power(polynomials.of(chain.value), amount);
    if (!unshifted) continue;
    const TermId value = polynomials.to_term(*unshifted);
    const TermId mask = ext.make(Op::BvLshr, {ext.bits(ext.width(value), -1), amount});
    chain.value = ext.make(Op::BvAnd, {value, mask});
    chain.remove(amount);
    return;
  }
}

}  // namespace

ShiftChain::ShiftChain(const TermStore& terms, Op shift, TermId term) : op(shift), value(term) {
  assert(is_shift(shift));
  constexpr size_t kLongest = 8;
  while (terms.op(value) == op && amounts.size() < kLongest) {
    amounts.push_back(terms.argument(value, 1));
    value = terms.argument(value, 0);
  }
  if (terms.op(value) != op) return;

  // Sorting a long chain anew at each of its shifts would take quadratic time. So only the
  // outermost shift of such a chain is read.
  value = terms.argument(term, 0);
  amounts.resize(1);
}

bool ShiftChain::remove(TermId amount) {
  const auto* found = std::ranges::find(amounts, amount);
  if (found == amounts.end()) return false;
  amounts.erase(found);
  return true;
}

TermId ShiftChain::to_term(ExtRewriter& ext) const {
  const uint32_t width = ext.width(value);
  TermList sorted = amounts;
  ext.normaliser.sort(sorted);
  TermId result = value;
  Integer constant;
  for (const TermId amount : sorted) {
    if (ext.terms.is_constant(amount)) {
      constant += ext.terms.value(amount).bits().as_unsigned();
    } else {
      result = ext.make(op, {result, amount});
    }
  }

  const bool leaves_only_sign = op == Op::BvAshr && constant >= width - 1;
  if (leaves_only_sign) return ext.make(op, {value, ext.bits(width, width - 1)});
  if (constant.is_zero()) return result;
  return ext.make(op, {result, ext.bits(width, std::min<Integer>(constant, width))});
}

TermId normalise_right_shift(ExtRewriter& ext, TermId term) {
  assert(ext.terms.op(term) == Op::BvLshr);
  const uint32_t width = ext.width(term);
  ShiftChain chain(ext.terms, Op::BvLshr, term);
  if (ext.bit_facts().fits(chain.value, chain.amounts)) return ext.bits(width, 0);

  // If all the zeros of the value are shifted out, it might as well be all ones.
  const TermId complement = ext.polynomials().complement_of(chain.value);
  if (ext.bit_facts().fits(complement, chain.amounts)) chain.value = ext.bits(width, -1);

  split_sum_of_amounts(ext, chain);
  ext.normaliser.sort(chain.amounts);
  cancel_left_shift(ext, chain);
  return chain.to_term(ext);
}

}  // namespace rulesmith::ext
