// Where all variables of a row but one are bounded, so is that one, and some of its atoms may
// follow.

#include "solver/theory/arith/linear_arithmetic.h"

namespace rulesmith {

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

/// Reads the row as a sum that is zero, and bounds each summand by the others' bounds on `side`.
void LinearArithmetic::propagate_row(const Simplex::Row& row, Side side) {
  const Monomial basic{row.basic, -row.scale};
  const auto monomial = [&](size_t i) -> const Monomial& {
    return i < row.sum.size() ? row.sum[i] : basic;
  };
  const auto bound_of = [&](size_t i) {
    return simplex_.bound(monomial(i).variable, through(monomial(i).coefficient, side));
  };
  const size_t count = row.sum.size() + 1;
  std::optional<size_t> unbounded;
  for (size_t i = 0; i < count; ++i) {
    if (bound_of(i) == nullptr && std::exchange(unbounded, i)) return;
  }
  std::optional<DeltaRational> total;
  for (size_t target = unbounded.value_or(0); target < (unbounded ? *unbounded + 1 : count);
       ++target) {
    const auto& [variable, coefficient] = monomial(target);
    const Side derived = through(coefficient, opposite(side));
    // No bound that follows can be tighter than the present value.
    if (!strongest_open_atom(variable, derived, simplex_.value(variable))) continue;
    if (!total) {
      total.emplace();
      for (size_t i = 0; i < count; ++i) {
        if (i != unbounded) total->add(bound_of(i)->value, monomial(i).coefficient);
      }
    }
    DeltaRational others = *total;
    if (!unbounded) others.add(bound_of(target)->value, -coefficient);
    const std::optional<Literal> implied =
        strongest_open_atom(variable, derived, others * Rational(-1, coefficient));
    if (!implied) continue;
    const auto cookie = static_cast<uint32_t>(premises_.size());
    for (size_t i = 0; i < count; ++i) {
      if (i != target) premises_.push_back(bound_of(i)->reason);
    }
    premises_.push_back(Literal::constant(true));
    context_.imply(*implied, *this, cookie);
  }
}

/// The tightest literal that the bound implies, unless it is assigned.
std::optional<Literal> LinearArithmetic::strongest_open_atom(ArithVar variable, Side side,
                                                             const DeltaRational& limit) const {
  const std::vector<uint32_t>& own = variables_[variable].atoms;
  if (own.empty()) return std::nullopt;
  DeltaRational reach{limit.real, side == kUpper ? std::min(limit.delta.sign(), 0)
                                                 : std::max(limit.delta.sign(), 0)};
  if (variables_[variable].is_integer) reach = {side == kUpper ? limit.floor() : -(-limit).floor()};
  const auto first_true =
      std::ranges::partition_point(own, [&](uint32_t atom) { return atoms_[atom].limit < reach; });
  if (first_true == (side == kUpper ? own.end() : own.begin())) return std::nullopt;
  const Literal literal =
      side == kUpper ? atoms_[*first_true].literal : ~atoms_[first_true[-1]].literal;
  return context_.sat.value(literal) ? std::nullopt : std::optional(literal);
}

}  // namespace rulesmith
