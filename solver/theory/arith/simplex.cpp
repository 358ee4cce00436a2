#include "solver/theory/arith/simplex.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace rulesmith {
namespace {

void remove_common_factor(Simplex::Row& row) {
  Integer common = row.scale;
  for (const Monomial& monomial : row.sum) {
    if (common == 1) return;
    common = gcd(common, monomial.coefficient);
  }
  if (common == 1) return;
  row.scale = row.scale.div(common);
  for (Monomial& monomial : row.sum) monomial.coefficient = monomial.coefficient.div(common);
}

}  // namespace

void Simplex::add_variable(const LinearSum& definition) {
  const auto added = static_cast<ArithVar>(variables_.size());
  variables_.emplace_back();
  if (definition.empty()) return;
  const auto row = static_cast<uint32_t>(rows_.size());
  rows_.push_back({added, 1, definition});
  variables_[added].row = row;
  for (const auto& [variable, coefficient] : definition) {
    variables_[added].value.add(value(variable), coefficient);
    if (!is_basic(variable)) variables_[variable].column.push_back(row);
  }
  for (const Monomial& monomial : definition) {
    if (is_basic(monomial.variable)) eliminate(row, row_of(monomial.variable));
  }
}

bool Simplex::tighten(ArithVar variable, Side side, Bound bound) {
  const Bound* same = this->bound(variable, side);
  if (same != nullptr && !is_beyond(same->value, side, bound.value)) return true;
  const Bound* other = this->bound(variable, opposite(side));
  if (other != nullptr && is_beyond(other->value, side, bound.value)) {
    conflict_ = {{bound.reason, other->reason}, {1, 1}};
    return false;
  }

  const uint32_t previous = variables_[variable].bounds[side];
  variables_[variable].bounds[side] = static_cast<uint32_t>(trail_.size());
  trail_.push_back({variable, side, previous, std::move(bound)});
  if (is_basic(variable)) {
    queue_if_violated(variable);
  } else if (is_beyond(value(variable), side, trail_.back().bound.value)) {
    move(variable, trail_.back().bound.value);
  }
  return true;
}

void Simplex::undo_to(size_t mark) {
  assert(mark <= trail_.size());
  while (trail_.size() > mark) {
    const Change& change = trail_.back();
    variables_[change.variable].bounds[change.side] = change.previous;
    trail_.pop_back();
  }
}

/// The side on which the value of `variable` violates a bound, if it does.
std::optional<Side> Simplex::violated(ArithVar variable) const {
  for (const Side side : {kLower, kUpper}) {
    const Bound* limit = bound(variable, side);
    if (limit != nullptr && is_beyond(value(variable), side, limit->value)) return side;
  }
  return std::nullopt;
}

void Simplex::queue_if_violated(ArithVar variable) {
  if (variables_[variable].queued || !violated(variable)) return;
  variables_[variable].queued = true;
  violation_queue_.push(variable);
}

void Simplex::move(ArithVar variable, const DeltaRational& target) {
  assert(!is_basic(variable));
  const DeltaRational change = target - value(variable);
  variables_[variable].value = target;
  meter_.tick(column(variable).size());
  for (const uint32_t number : column(variable)) {
    const Row& row = rows_[number];
    variables_[row.basic].value.add(
        change, Rational(find_monomial(row.sum, variable)->coefficient, row.scale));
    queue_if_violated(row.basic);
  }
}

bool Simplex::check() {
  // Choosing sparse columns makes pivots cheap, but may cycle. Bland's rule always terminates.
  const size_t pivots_before_bland = 100 + 2 * rows_.size();
  size_t pivots = 0;
  while (!violation_queue_.empty()) {
    const ArithVar basic = violation_queue_.top();
    const std::optional<Side> side = violated(basic);
    const Monomial* entering = nullptr;
    if (side) {
      ++pivots;
      entering = choose_entering(row_of(basic), *side, pivots > pivots_before_bland);
      if (entering == nullptr) {
        explain(row_of(basic), *side);
        // `basic` stays in the queue, as it may still be violated after backtracking.
        return false;
      }
    }
    violation_queue_.pop();
    variables_[basic].queued = false;
    if (!side) continue;

    // The entering variable moves just so far that `basic` reaches the bound that it violates.
    const ArithVar variable = entering->variable;
    DeltaRational target = value(variable);
    target.add(bound(basic, *side)->value - value(basic),
               Rational(row_of(basic).scale, entering->coefficient));
    move(variable, target);
    pivot(variables_[basic].row, variable);
    queue_if_violated(variable);
  }
  return true;
}

/// A monomial of `row` whose variable has room to move the basic variable towards its violated
/// bound on `side`, or null. Bland's rule takes the first. Otherwise variables without bounds are
/// preferred, and then those with short columns.
const Monomial* Simplex::choose_entering(const Row& row, Side side, bool use_blands_rule) const {
  const auto cost = [&](const Monomial& monomial) {
    const Variable& variable = variables_[monomial.variable];
    return std::pair(variable.bounds[kLower] != kNone || variable.bounds[kUpper] != kNone,
                     variable.column.size());
  };
  const Monomial* best = nullptr;
  for (const Monomial& monomial : row.sum) {
    if (best != nullptr && cost(monomial) >= cost(*best)) continue;
    if (is_at(monomial.variable, factor_side(monomial.coefficient, opposite(side)))) continue;
    best = &monomial;
    if (use_blands_rule) break;
  }
  return best;
}

/// Sets the conflict of a row whose basic variable violates its bound on `side`, while every other
/// variable is at the bound that keeps it from helping.
void Simplex::explain(const Row& row, Side side) {
  conflict_.premises = {bound(row.basic, side)->reason};
  conflict_.coefficients = {row.scale};
  for (const auto& [variable, coefficient] : row.sum) {
    conflict_.premises.push_back(bound(variable, factor_side(coefficient, opposite(side)))->reason);
    conflict_.coefficients.emplace_back(coefficient.abs());
  }
}

/// Solves `row` for `entering`, which becomes basic, and eliminates `entering` from the other rows.
void Simplex::pivot(uint32_t row, ArithVar entering) {
  assert(find_monomial(rows_[row].sum, entering) != nullptr);
  ++statistics_.pivots;
  Row& pivot_row = rows_[row];
  const ArithVar leaving = std::exchange(pivot_row.basic, entering);
  const auto place_of = [&](ArithVar variable) {
    return std::ranges::lower_bound(pivot_row.sum, variable, {}, &Monomial::variable);
  };
  const Integer coefficient = place_of(entering)->coefficient;
  pivot_row.sum.erase(place_of(entering));
  pivot_row.sum.insert(place_of(leaving), {leaving, -pivot_row.scale});
  pivot_row.scale = coefficient.abs();
  if (coefficient.sign() > 0) {
    for (Monomial& monomial : pivot_row.sum) monomial.coefficient = -monomial.coefficient;
  }

  variables_[leaving].row = kNone;
  variables_[leaving].column = {row};
  variables_[entering].row = row;
  const std::vector<uint32_t> occurrences = std::exchange(variables_[entering].column, {});
  for (const uint32_t other : occurrences) {
    if (other != row) eliminate(other, pivot_row);
  }
}

/// Replaces the basic variable of `source` by its sum, in the row `target`.
void Simplex::eliminate(uint32_t target, const Row& source) {
  Row& row = rows_[target];
  meter_.tick(row.sum.size() + source.sum.size());
  Integer factor = find_monomial(row.sum, source.basic)->coefficient;
  if (source.scale != 1) {
    const Integer common = gcd(factor, source.scale);
    const Integer row_factor = source.scale.div(common);
    factor = factor.div(common);
    if (row_factor != 1) {
      row.scale = row.scale * row_factor;
      for (Monomial& monomial : row.sum) monomial.coefficient = monomial.coefficient * row_factor;
    }
  }

  // The two sorted sums are merged into `scratch_`.
  scratch_.clear();
  auto next = row.sum.begin();
  const auto keep_below = [&](ArithVar limit) {
    for (; next != row.sum.end() && next->variable < limit; ++next) {
      if (next->variable != source.basic) scratch_.push_back(std::move(*next));
    }
  };
  for (const auto& [variable, coefficient] : source.sum) {
    keep_below(variable);
    if (next == row.sum.end() || next->variable != variable) {
      scratch_.push_back({variable, coefficient * factor});
      variables_[variable].column.push_back(target);
      continue;
    }
    Integer sum = next->coefficient + coefficient * factor;
    ++next;
    if (!sum.is_zero()) {
      scratch_.push_back({variable, std::move(sum)});
    } else {
      leave_column(variable, target);
    }
  }
  keep_below(kNone);
  row.sum.swap(scratch_);
  remove_common_factor(row);
}

void Simplex::leave_column(ArithVar variable, uint32_t row) {
  std::vector<uint32_t>& rows = variables_[variable].column;
  const auto place = std::ranges::find(rows, row);
  assert(place != rows.end());
  *place = rows.back();
  rows.pop_back();
}

}  // namespace rulesmith
