#include "solver/rewriter/ext/bv/shift_guards.h"

#include <algorithm>

#include "solver/rewriter/ext/bv/bit_facts.h"
#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/bv/shift_chain.h"

namespace rulesmith::ext {
namespace {

bool fills_with_zeros(Op op) { return op == Op::BvShl || op == Op::BvLshr; }

void collect_guards(const TermStore& terms, TermId term, TermList& guards) {
  const Op op = terms.op(term);
  if (fills_with_zeros(op)) {
    guards.push_back(term);
    collect_guards(terms, terms.argument(term, 0), guards);
  } else if (op == Op::BvMul || op == Op::BvAnd || op == Op::BvNeg) {
    for (const TermId operand : terms.arguments(term)) collect_guards(terms, operand, guards);
  }
}

/// Simplifies other shifts on the assumption that one guard is not zero.
class Guard {
 public:
  Guard(ExtRewriter& ext, TermId guard)
      : ext_(ext), guard_(guard), amount_(ext.terms.argument(guard, 1)), width_(ext.width(guard)) {}

  /// The guard must stay zero wherever it was. So its amount is left alone, and inside its value
  /// only the bound on the amount is used.
  TermId simplify(TermId term, bool is_inside_guard = false) {
    const Terms given = ext_.terms.arguments(term);
    if (ext_.measure(term).shifts == 0 || ext_.width(term) != width_) return term;
    if (term != guard_ && fills_with_zeros(ext_.terms.op(term))) {
      if (!is_inside_guard && is_excluded(term)) return ext_.bits(width_, 0);
      const TermId simpler = by_small_amount(term);
      if (simpler != term) return simpler;
    }

    TermList arguments(given.begin(), given.end());
    if (term == guard_) {
      arguments[0] = simplify(given[0], /*is_inside_guard=*/true);
    } else {
      for (TermId& argument : arguments) argument = simplify(argument, is_inside_guard);
    }
    return std::ranges::equal(arguments, given) ? term
                                                : ext_.make(ext_.terms.head(term), arguments);
  }

 private:
  /// Whether `shift` is zero wherever the guard is not. Of a >> b and b >> a, one is always zero.
  bool is_excluded(TermId shift) {
    if (ext_.terms.op(guard_) != Op::BvLshr || ext_.terms.op(shift) != Op::BvLshr) return false;
    const ShiftChain ours(ext_.terms, Op::BvLshr, guard_);
    const ShiftChain theirs(ext_.terms, Op::BvLshr, shift);
    const auto is_at_most_some = [&](TermId value, Terms amounts) {
      return std::ranges::any_of(
          amounts, [&](TermId amount) { return ext_.bit_facts().at_most(value, amount); });
    };
    return is_at_most_some(ours.value, theirs.amounts) &&
           is_at_most_some(theirs.value, ours.amounts);
  }

  /// Simplifies a shift by k * a + c, where a is the guard's amount and so is less than the width.
  TermId by_small_amount(TermId shift) {
    const TermId amount = ext_.terms.argument(shift, 1);
    const Polynomial& guard_amount = ext_.polynomials().of(amount_);
    if (guard_amount.is_constant() || amount == amount_) return shift;
    const auto is_in_guard_amount = [&](const Polynomial::Monomial& monomial) {
      return monomial.factors.empty() || !guard_amount.coefficient(monomial.factors).is_zero();
    };
    if (!std::ranges::all_of(ext_.polynomials().of(amount).monomials(), is_in_guard_amount))
      return shift;

    for (const int64_t multiple : {-1, 1, 2, 3}) {
      Polynomial rest = ext_.polynomials().of(amount);
      rest.add(guard_amount, -multiple);
      if (!rest.is_constant()) continue;
      const Integer constant = BitVector(width_, rest.constant()).as_unsigned();
      return multiple < 0 ? by_difference(shift, constant) : by_sum(shift, multiple, constant);
    }
    return shift;
  }

  /// The amount of `shift` is `constant` - a. For a large constant that is at least the width, and
  /// so is -a unless a is zero.
  TermId by_difference(TermId shift, const Integer& constant) {
    const TermId zero = ext_.bits(width_, 0);
    if (constant.is_zero()) {
      return ext_.ite(ext_.equal(amount_, zero), ext_.terms.argument(shift, 0), zero);
    }
    return constant >= 2 * int64_t{width_} - 1 ? zero : shift;
  }

  /// The amount of `shift` is `multiple` * a + `constant`. If that cannot overflow, the shift is
  /// one by each summand in turn.
  TermId by_sum(TermId shift, int64_t multiple, const Integer& constant) {
    const Integer greatest = constant + multiple * (width_ - 1);
    if (greatest >= Integer::power_of_two(width_)) return shift;
    ShiftChain chain(ext_.terms, ext_.terms.op(shift), ext_.terms.argument(shift, 0));
    chain.amounts.insert(chain.amounts.end(), static_cast<size_t>(multiple), amount_);
    chain.amounts.push_back(ext_.bits(width_, constant));
    return chain.to_term(ext_);
  }

  ExtRewriter& ext_;
  TermId guard_;
  TermId amount_;
  uint32_t width_;
};

/// In (v >> a) >> b, the shift v >> b would be a guard too if it came first. Tries that.
TermId simplify_reordered(ExtRewriter& ext, TermId term) {
  const ShiftChain chain(ext.terms, Op::BvLshr, term);
  if (chain.amounts.size() < 2) return term;
  const TermId guard = ext.make(Op::BvLshr, {chain.value, chain.amounts[0]});
  if (ext.terms.op(guard) != Op::BvLshr) return term;

  TermId reordered = guard;
  for (const TermId amount : Terms(chain.amounts).subspan(1)) {
    reordered = ext.make(Op::BvLshr, {reordered, amount});
  }
  const TermId result = Guard(ext, guard).simplify(reordered);
  return result == reordered ? term : result;
}

}  // namespace

TermId simplify_under_guards(ExtRewriter& ext, TermId term) {
  if (ext.measure(term).shifts < 2) return term;
  TermList guards;
  collect_guards(ext.terms, term, guards);
  for (const TermId guard : guards) {
    const TermId result = Guard(ext, guard).simplify(term);
    if (result != term) return result;
  }
  return simplify_reordered(ext, term);
}

}  // namespace rulesmith::ext
