// Euclid's algorithm on the columns, as for the Hermite normal form. Each step is a change of
// variables that maps whole points onto whole points, and an equation is done when it has one
// variable left, whose value it then forces.

#include "solver/theory/arith/diophantine.h"

#include <map>

namespace rulesmith {
namespace {

using Sparse = std::map<ArithVar, Integer>;

void add_multiple(Sparse& target, const Sparse& source, const Integer& factor) {
  for (const auto& [key, coefficient] : source) {
    const Integer& sum = target[key] += coefficient * factor;
    if (sum.is_zero()) target.erase(key);
  }
}

struct Column {
  Sparse meaning;       // This variable, in the original ones.
  Sparse coefficients;  // By equation.
};

/// The nearest whole number to a / b.
Integer nearest_quotient(const Integer& a, const Integer& b) {
  return (Rational(a, b) + Rational(1, 2)).floor();
}

/// Leaves one column in `active` with a coefficient in `equation`.
void reduce(std::vector<Column*>& active, uint32_t equation, Meter& meter) {
  while (active.size() > 1) {
    const auto size = [&](const Column* column) {
      return std::pair(column->coefficients.at(equation).abs(), column->coefficients.size());
    };
    Column* smallest = *std::ranges::min_element(active, {}, size);
    for (Column* column : active) {
      if (column == smallest) continue;
      const Integer times =
          nearest_quotient(column->coefficients.at(equation), smallest->coefficients.at(equation));
      meter.tick(smallest->coefficients.size() + column->meaning.size());
      add_multiple(column->coefficients, smallest->coefficients, -times);
      add_multiple(smallest->meaning, column->meaning, times);
    }
    std::erase_if(active,
                  [&](const Column* column) { return !column->coefficients.contains(equation); });
  }
}

/// An equation with a real variable can always be met by that one, so it only serves to take the
/// variable out of the others.
void eliminate_reals(std::vector<Linear>& sums, const std::vector<bool>& is_integer, Meter& meter) {
  const auto sparse = [](const Linear& sum) {
    Sparse result;
    for (const auto& [variable, coefficient] : sum) result.emplace(variable, coefficient);
    return result;
  };
  for (auto pivot = sums.begin(); pivot != sums.end(); ++pivot) {
    const auto real =
        std::ranges::find_if(*pivot, [&](const Monomial& m) { return !is_integer[m.variable]; });
    if (real == pivot->end()) continue;
    meter.tick(sums.size());
    for (Linear& other : std::span(pivot + 1, sums.end())) {
      const Monomial* occurrence = find_monomial(other, real->variable);
      if (occurrence == nullptr) continue;
      meter.tick(other.size() + pivot->size());
      Sparse combined;
      add_multiple(combined, sparse(other), real->coefficient);
      add_multiple(combined, sparse(*pivot), -occurrence->coefficient);
      Integer common;
      for (const auto& entry : combined) common = gcd(common, entry.second);
      other.clear();
      for (const auto& [variable, coefficient] : combined)
        other.push_back({variable, coefficient.div(common)});
    }
    pivot->clear();
  }
}

}  // namespace

std::optional<Linear> find_fractional_combination(std::vector<Linear> sums,
                                                  std::span<const DeltaRational> point,
                                                  const std::vector<bool>& is_integer,
                                                  Meter& meter) {
  eliminate_reals(sums, is_integer, meter);
  const Integer largest = Integer::power_of_two(80);
  std::map<ArithVar, Column> columns;
  for (uint32_t equation = 0; equation < sums.size(); ++equation) {
    for (const auto& [variable, coefficient] : sums[equation]) {
      columns[variable].meaning[variable] = 1;
      columns[variable].coefficients[equation] = coefficient;
    }
  }
  for (uint32_t equation = 0; equation < sums.size(); ++equation) {
    std::vector<Column*> active;
    for (auto& [variable, column] : columns) {
      // Earlier equations are gone from every column that is left.
      if (!column.coefficients.empty() && column.coefficients.begin()->first == equation)
        active.push_back(&column);
    }
    meter.tick(columns.size() / 8);
    reduce(active, equation, meter);
    if (active.empty()) continue;
    Linear forced;
    DeltaRational value;
    for (const auto& [variable, coefficient] : active.front()->meaning) {
      if (coefficient.abs() > largest) return std::nullopt;
      forced.push_back({variable, coefficient});
      value.add(point[variable], coefficient);
    }
    if (!value.is_integer()) return forced;
    active.front()->coefficients.clear();
  }
  return std::nullopt;
}

}  // namespace rulesmith
