#include <algorithm>
#include <cstdint>
#include <iterator>
#include <optional>
#include <vector>

#include "solver/theory/arith/linear_arithmetic.h"

// Bound propagation for LinearArithmetic. If all variables of a row but one are bounded, the row
// bounds that variable too. For example, x = y + z with y <= 1 and z <= 2 gives x <= 3, which
// implies the atom x <= 5. Only existing atoms are propagated, and the derived bounds are not
// stored.

namespace rulesmith {

/// Propagates the short rows that contain a variable whose bound has been tightened.
void LinearArithmetic::propagate_bounds() {
  // Long rows seldom give a bound, and give long explanations when they do.
  constexpr size_t kLongestRow = 24;
  const std::vector<Simplex::Row>& rows = simplex_.rows();
  touched_rows_.clear();
  for (const ArithVar variable : tightened_) {
    if (simplex_.is_basic(variable))
      touched_rows_.push_back(static_cast<uint32_t>(&simplex_.row_of(variable) - rows.data()));
    std::ranges::copy_if(simplex_.column(variable), std::back_inserter(touched_rows_),
                         [&](uint32_t row) { return rows[row].sum.size() <= kLongestRow; });
  }
  tightened_.clear();

  std::ranges::sort(touched_rows_);
  touched_rows_.erase(std::unique(touched_rows_.begin(), touched_rows_.end()), touched_rows_.end());
  context_.meter.tick(touched_rows_.size());
  for (const uint32_t row : touched_rows_) {
    if (rows[row].sum.size() > kLongestRow) continue;
    propagate_row(rows[row], kLower);
    propagate_row(rows[row], kUpper);
  }
}

/// Reads the row as a sum of monomials that equals zero. Each monomial is minus the sum of the
/// others, so their bounds on `side` give it a bound on the opposite side.
void LinearArithmetic::propagate_row(const Simplex::Row& row, Side side) {
  const Monomial basic{row.basic, -row.scale};
  const auto monomial = [&](size_t i) -> const Monomial& {
    return i < row.sum.size() ? row.sum[i] : basic;
  };
  const auto bound_of = [&](size_t i) {
    return simplex_.bound(monomial(i).variable, factor_side(monomial(i).coefficient, side));
  };
  const size_t count = row.sum.size() + 1;

  // If one monomial is unbounded, only that monomial gets a bound. If two are, none does.
  std::optional<size_t> unbounded;
  for (size_t i = 0; i < count; ++i) {
    if (bound_of(i) != nullptr) continue;
    if (unbounded) return;
    unbounded = i;
  }
  const size_t first_target = unbounded.value_or(0);
  const size_t end_target = unbounded ? *unbounded + 1 : count;

  std::optional<DeltaRational> total;  // The sum of all the bounds, computed when first needed.
  for (size_t target = first_target; target < end_target; ++target) {
    const auto& [variable, coefficient] = monomial(target);
    const Side derived = factor_side(coefficient, opposite(side));
    // A derived bound cannot be tighter than the current value, which makes this a cheap filter.
    if (!strongest_implied_literal(variable, derived, simplex_.value(variable))) continue;
    if (!total) {
      total.emplace();
      for (size_t i = 0; i < count; ++i) {
        if (i != unbounded) total->add(bound_of(i)->value, monomial(i).coefficient);
      }
    }
    DeltaRational others = *total;
    if (!unbounded) others.add(bound_of(target)->value, -coefficient);
    const std::optional<Literal> implied =
        strongest_implied_literal(variable, derived, others * Rational(-1, coefficient));
    if (!implied) continue;

    const auto cookie = static_cast<uint32_t>(premises_.size());
    for (size_t i = 0; i < count; ++i) {
      if (i != target) premises_.push_back(bound_of(i)->reason);
    }
    premises_.push_back(Literal::constant(true));
    context_.imply(*implied, *this, cookie);
  }
}

/// The strongest literal on `variable` that the bound `limit` on `side` implies. Nothing if there
/// is no such literal, or if it is assigned already.
std::optional<Literal> LinearArithmetic::strongest_implied_literal(
    ArithVar variable, Side side, const DeltaRational& limit) const {
  const std::vector<uint32_t>& sorted_atoms = variables_[variable].atoms;
  if (sorted_atoms.empty()) return std::nullopt;

  // The limit is put in the form that atoms have: strict or not, and integral for an integer.
  DeltaRational rounded{limit.real, side == kUpper ? std::min(limit.delta.sign(), 0)
                                                   : std::max(limit.delta.sign(), 0)};
  if (variables_[variable].is_integer)
    rounded = {side == kUpper ? limit.floor() : -(-limit).floor()};
  const auto first_true = std::ranges::partition_point(
      sorted_atoms, [&](uint32_t atom) { return atoms_[atom].limit < rounded; });
  if (first_true == (side == kUpper ? sorted_atoms.end() : sorted_atoms.begin()))
    return std::nullopt;
  const Literal literal =
      side == kUpper ? atoms_[*first_true].literal : ~atoms_[first_true[-1]].literal;
  return context_.sat.value(literal) ? std::nullopt : std::optional(literal);
}

}  // namespace rulesmith
