// Shifts. One is zero unless its amount is less than the width, and a right shift unless its amount
// is less than its value. A product or a conjunction with such a shift may assume as much.

#include <algorithm>

#include "solver/rewriter/ext/bit_facts.h"
#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/polynomials.h"
#include "solver/rewriter/ext/shift_chain.h"

namespace rulesmith::ext {
namespace {

bool is_shift(Op op) { return op == Op::BvShl || op == Op::BvLshr; }

/// The shifts that make all of `term` zero if they are zero.
void collect_guards(const TermStore& terms, TermId term, TermList& guards) {
  const Op op = terms.op(term);
  if (is_shift(op)) {
    guards.push_back(term);
    collect_guards(terms, terms.argument(term, 0), guards);
  } else if (op == Op::BvMul || op == Op::BvAnd || op == Op::BvNeg) {
    for (const TermId operand : terms.arguments(term)) collect_guards(terms, operand, guards);
  }
}

/// What other shifts come to where one, the guard, is not zero.
class Guard {
 public:
  Guard(Extender& x, TermId shift)
      : x_(x), shift_(shift), amount_(x.terms.argument(shift, 1)), width_(x.width(shift)) {}

  /// The guard must stay zero where it was, so only its value is changed, and only for what its
  /// amount shows.
  TermId simplify(TermId term, bool is_inside = false) {
    const Terms parts = x_.terms.arguments(term);
    if (parts.empty() || x_.width(term) != width_) return term;
    if (term != shift_ && is_shift(x_.terms.op(term))) {
      if (const TermId simpler = other_shift(term, is_inside); simpler != term) return simpler;
    }
    TermList arguments(parts.begin(), parts.end());
    for (size_t i = 0; i < (term == shift_ ? 1 : parts.size()); ++i)
      arguments[i] = simplify(parts[i], is_inside || term == shift_);
    return std::ranges::equal(arguments, parts) ? term : x_.make(x_.terms.head(term), arguments);
  }

 private:
  TermId other_shift(TermId term, bool is_inside) {
    const Op op = x_.terms.op(term);
    const TermId value = x_.terms.argument(term, 0);
    const TermId amount = x_.terms.argument(term, 1);
    const TermId zero = x_.bits(width_, 0);
    if (!is_inside && op == Op::BvLshr && is_outweighed(term)) return zero;
    const Polynomial& ours = x_.polynomials().of(amount_);
    if (ours.is_constant() || amount == amount_) return term;
    for (const int64_t times : {-1, 1, 2, 3}) {
      Polynomial offset = x_.polynomials().of(amount);
      offset.add(ours, -times);
      if (!offset.is_constant()) continue;
      const Integer added = BitVector(width_, offset.constant()).as_unsigned();
      if (times < 0 && added.is_zero()) return x_.ite(x_.equal(amount_, zero), value, zero);
      if (times < 0) return added >= 2 * int64_t{width_} - 1 ? zero : term;
      if (added + times * (width_ - 1) >= Integer::power_of_two(width_)) return term;
      ShiftChain chain(x_.terms, op, value);
      chain.amounts.insert(chain.amounts.end(), static_cast<size_t>(times), amount_);
      chain.amounts.push_back(x_.bits(width_, added));
      return chain.to_term(x_);
    }
    return term;
  }

  /// Of a >> b and b >> a, at most one is not zero.
  bool is_outweighed(TermId term) {
    if (x_.terms.op(shift_) != Op::BvLshr) return false;
    BitFacts& facts = x_.bit_facts();
    const ShiftChain ours(x_.terms, Op::BvLshr, shift_);
    const ShiftChain theirs(x_.terms, Op::BvLshr, term);
    const auto is_below = [&](TermId value, Terms amounts) {
      return std::ranges::any_of(amounts,
                                 [&](TermId amount) { return facts.at_most(value, amount); });
    };
    return is_below(ours.value, theirs.amounts) && is_below(theirs.value, ours.amounts);
  }

  Extender& x_;
  TermId shift_;
  TermId amount_;
  uint32_t width_;
};

/// Whether `amount`, which is or has the operand `part`, is at least the width unless `part` is
/// zero.
bool is_zero_or_large(Extender& x, TermId part, TermId amount) {
  const uint32_t width = x.width(part);
  if (Integer::power_of_two(trailing_zeros(x.bit_facts().bits(part).possibly, width)) >= width)
    return true;
  // These two have the top bit set.
  if (x.terms.op(part) == Op::BvShl && x.normaliser.is(x.terms.argument(part, 0), Element::Ones))
    return true;
  return x.terms.op(amount) == Op::BvOr &&
         std::ranges::count(x.terms.arguments(amount), x.make(Op::BvNeg, {part})) > 0;
}

/// An amount, or a part of one, may be such that it shifts everything out unless it is zero. Only
/// the bits of the shift that `seen` has are looked at; kNoTerm stands for all.
TermId all_or_nothing(Extender& x, TermId term, TermId seen) {
  const uint32_t width = x.width(term);
  const ShiftChain chain(x.terms, x.terms.op(term), term);
  const TermId zero = x.bits(width, 0);
  for (const TermId amount : chain.amounts) {
    ShiftChain rest = chain;
    rest.remove(amount);
    const TermId bound = chain.op == Op::BvLshr ? rest.to_term(x) : seen;
    for (const TermId part : x.operands(Op::BvOr, amount)) {
      TermList exponents = x.polynomials().exponents_of(x.polynomials().of(part));
      // It is at least two to their sum, and so at least one more than their sum.
      exponents.push_back(x.bits(width, 1));
      if (!is_zero_or_large(x, part, amount) &&
          (bound == kNoTerm || !x.bit_facts().fits(bound, exponents)))
        continue;
      TermList others = x.operands(Op::BvOr, amount);
      others.erase(std::ranges::find(others, part));
      rest.amounts.push_back(x.join(Op::BvOr, x.terms.sort(term), others));
      return x.ite(x.equal(part, zero), rest.to_term(x), zero);
    }
    // A right shift clears the top bit, unless it is by zero.
    const TermId opposite = x.terms.op(amount) == Op::BvNot ? x.terms.argument(amount, 0) : zero;
    if (x.terms.op(opposite) != Op::BvLshr) continue;
    rest.amounts.push_back(x.make(Op::BvNot, {x.terms.argument(opposite, 0)}));
    return x.ite(x.equal(x.terms.argument(opposite, 1), zero), rest.to_term(x), zero);
  }
  return term;
}

TermId masked_shifts(Extender& x, TermId term) {
  TermList operands = x.operands(Op::BvAnd, term);
  for (TermId& operand : operands) {
    for (const TermId mask : x.terms.op(operand) == Op::BvShl ? x.terms.arguments(term) : Terms()) {
      const TermId simpler = mask == operand ? operand : all_or_nothing(x, operand, mask);
      if (simpler == operand) continue;
      operand = simpler;
      return x.make(Op::BvAnd, operands);
    }
  }
  return term;
}

/// `term`, simplified by the first guard that can.
TermId under_guards(Extender& x, TermId term) {
  TermList guards;
  collect_guards(x.terms, term, guards);
  for (const TermId guard : guards) {
    if (const TermId result = Guard(x, guard).simplify(term); result != term) return result;
  }
  // The last shift of a chain is a better guard if it comes first.
  ShiftChain chain(x.terms, Op::BvLshr, term);
  if (chain.amounts.size() < 2) return term;
  const TermId guard = x.make(Op::BvLshr, {chain.value, chain.amounts[0]});
  TermId turned = guard;
  for (const TermId amount : Terms(chain.amounts).subspan(1))
    turned = x.make(Op::BvLshr, {turned, amount});
  const TermId result = x.terms.op(guard) == Op::BvLshr ? Guard(x, guard).simplify(turned) : turned;
  return result == turned ? term : result;
}

}  // namespace

TermId bv_shift(Extender& x, TermId term) {
  constexpr uint32_t kLargestTerm = 40;
  const Op op = x.terms.op(term);
  if (op == Op::BvAshr) {
    const bool has_sign =
        x.bit_facts().bits(x.terms.argument(term, 0)).possibly.bit(x.width(term) - 1);
    return has_sign ? ShiftChain(x.terms, op, term).to_term(x)
                    : x.make(Op::BvLshr, x.terms.arguments(term));
  }
  TermId result = op == Op::BvLshr ? right_shift(x, term) : term;
  if (result == term && is_shift(op)) result = all_or_nothing(x, term, kNoTerm);
  if (result != term || x.measure(term).size > kLargestTerm) return result;
  if (op == Op::BvAnd) result = masked_shifts(x, term);
  return result != term ? result : under_guards(x, term);
}

}  // namespace rulesmith::ext
