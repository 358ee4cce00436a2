#include "solver/theory/arith/simplex.h"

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

void Simplex::add_variable(const Linear& definition) {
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
  if (same != nullptr && !beyond(same->value, side, bound.value)) return true;
  const Bound* other = this->bound(variable, opposite(side));
  if (other != nullptr && beyond(other->value, side, bound.value)) {
    conflict_ = {{bound.reason, other->reason}, {1, 1}};
    return false;
  }
  const uint32_t previous = std::exchange(variables_[variable].bounds[side], trail_.size());
  trail_.push_back({variable, side, previous, std::move(bound)});
  if (is_basic(variable)) {
    queue_if_violated(variable);
  } else if (beyond(value(variable), side, trail_.back().bound.value)) {
    move(variable, trail_.back().bound.value);
  }
  return true;
}

void Simplex::undo_to(size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back()) {
    variables_[trail_.back().variable].bounds[trail_.back().side] = trail_.back().previous;
  }
}

std::optional<Side> Simplex::violated(ArithVar variable) const {
  for (const Side side : {kLower, kUpper}) {
    const Bound* limit = bound(variable, side);
    if (limit != nullptr && beyond(value(variable), side, limit->value)) return side;
  }
  return std::nullopt;
}

void Simplex::queue_if_violated(ArithVar variable) {
  if (variables_[variable].queued || !violated(variable)) return;
  variables_[variable].queued = true;
  suspects_.push(variable);
}

void Simplex::move(ArithVar variable, const DeltaRational& target) {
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
  // Sparse columns make cheap pivots but may cycle. Bland's rule cannot.
  const size_t pivots_before_bland = 100 + 2 * rows_.size();
  for (size_t pivots = 0; !suspects_.empty();) {
    const ArithVar basic = suspects_.top();
    const std::optional<Side> side = violated(basic);
    const Monomial* entering =
        side ? choose_entering(row_of(basic), *side, ++pivots > pivots_before_bland) : nullptr;
    if (side && entering == nullptr) {
      explain(row_of(basic), *side);
      return false;
    }
    suspects_.pop();
    variables_[basic].queued = false;
    if (!side) continue;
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

/// A variable that can pull the row's basic variable back from beyond `side`.
const Monomial* Simplex::choose_entering(const Row& row, Side side, bool by_blands_rule) const {
  const auto cost = [&](const Monomial& monomial) {
    const Variable& variable = variables_[monomial.variable];
    return std::pair(variable.bounds[kLower] != kNone || variable.bounds[kUpper] != kNone,
                     variable.column.size());
  };
  const Monomial* best = nullptr;
  for (const Monomial& monomial : row.sum) {
    if (best != nullptr && cost(monomial) >= cost(*best)) continue;
    if (is_at(monomial.variable, through(monomial.coefficient, opposite(side)))) continue;
    best = &monomial;
    if (by_blands_rule) break;
  }
  return best;
}

void Simplex::explain(const Row& row, Side side) {
  conflict_.premises = {bound(row.basic, side)->reason};
  conflict_.coefficients = {row.scale};
  for (const auto& [variable, coefficient] : row.sum) {
    conflict_.premises.push_back(bound(variable, through(coefficient, opposite(side)))->reason);
    conflict_.coefficients.emplace_back(coefficient.abs());
  }
}

void Simplex::pivot(uint32_t row, ArithVar entering) {
  ++statistics_.pivots;
  Row& own = rows_[row];
  const ArithVar leaving = std::exchange(own.basic, entering);
  const auto place_of = [&](ArithVar variable) {
    return std::ranges::lower_bound(own.sum, variable, {}, &Monomial::variable);
  };
  const Integer coefficient = place_of(entering)->coefficient;
  own.sum.erase(place_of(entering));
  own.sum.insert(place_of(leaving), {leaving, -own.scale});
  own.scale = coefficient.abs();
  if (coefficient.sign() > 0) {
    for (Monomial& monomial : own.sum) monomial.coefficient = -monomial.coefficient;
  }
  variables_[leaving].row = kNone;
  variables_[leaving].column = {row};
  variables_[entering].row = row;
  for (const uint32_t other : std::exchange(variables_[entering].column, {})) {
    if (other != row) eliminate(other, own);
  }
}

/// Replaces the basic variable of `source` by its sum, in the row `target`.
void Simplex::eliminate(uint32_t target, const Row& source) {
  Row& row = rows_[target];
  meter_.tick(row.sum.size() + source.sum.size());
  Integer factor = find_monomial(row.sum, source.basic)->coefficient;
  if (source.scale != 1) {
    const Integer common = gcd(factor, source.scale);
    const Integer own_factor = source.scale.div(common);
    factor = factor.div(common);
    if (own_factor != 1) {
      row.scale = row.scale * own_factor;
      for (Monomial& monomial : row.sum) monomial.coefficient = monomial.coefficient * own_factor;
    }
  }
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
    } else if (Integer sum = next++->coefficient + coefficient * factor; !sum.is_zero()) {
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
  *std::ranges::find(rows, row) = rows.back();
  rows.pop_back();
}

}  // namespace rulesmith
