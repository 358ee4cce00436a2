#include "solver/theory/arith/diophantine.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

// Runs Euclid's algorithm on the columns of the system, as for the Hermite normal form. Each step
// is a unimodular change of variables: it maps integer points to integer points, in both
// directions. An equation is done when it has one variable left. It then forces the value of that
// variable, which must be an integer.

namespace rulesmith {
namespace {

using Sparse = std::map<ArithVar, Integer>;

void add_multiple(Sparse& target, const Sparse& source, const Integer& factor) {
  for (const auto& [key, coefficient] : source) {
    Integer& sum = target[key];
    sum += coefficient * factor;
    if (sum.is_zero()) target.erase(key);
  }
}

/// A variable after the changes of variables so far.
struct Column {
  Sparse in_originals;  // This variable as a sum of the original variables.
  Sparse coefficients;  // By equation.
};

/// The nearest whole number to a / b.
Integer nearest_quotient(const Integer& a, const Integer& b) {
  return (Rational(a, b) + Rational(1, 2)).floor();
}

/// `active` has the columns with a coefficient in `equation`. Changes variables until at most one
/// such column is left.
void reduce_to_one_column(std::vector<Column*>& active, uint32_t equation, Meter& meter) {
  while (active.size() > 1) {
    const auto size = [&](const Column* column) {
      return std::pair(column->coefficients.at(equation).abs(), column->coefficients.size());
    };
    Column* smallest = *std::ranges::min_element(active, {}, size);
    for (Column* column : active) {
      if (column == smallest) continue;
      const Integer times =
          nearest_quotient(column->coefficients.at(equation), smallest->coefficients.at(equation));
      meter.tick(smallest->coefficients.size() + column->in_originals.size());
      add_multiple(column->coefficients, smallest->coefficients, -times);
      add_multiple(smallest->in_originals, column->in_originals, times);
    }
    std::erase_if(active,
                  [&](const Column* column) { return !column->coefficients.contains(equation); });
  }
}

/// An equation with a real variable can always be satisfied through that variable. So it is used to
/// eliminate the variable from the later equations, and is then cleared.
void eliminate_reals(std::vector<LinearSum>& sums, const std::vector<bool>& is_integer,
                     Meter& meter) {
  const auto sparse = [](const LinearSum& sum) {
    Sparse result;
    for (const auto& [variable, coefficient] : sum) result.emplace(variable, coefficient);
    return result;
  };
  for (auto pivot = sums.begin(); pivot != sums.end(); ++pivot) {
    const auto real =
        std::ranges::find_if(*pivot, [&](const Monomial& m) { return !is_integer[m.variable]; });
    if (real == pivot->end()) continue;
    meter.tick(sums.size());
    for (LinearSum& other : std::span(pivot + 1, sums.end())) {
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

std::optional<LinearSum> find_fractional_combination(std::vector<LinearSum> sums,
                                                     std::span<const DeltaRational> point,
                                                     const std::vector<bool>& is_integer,
                                                     Meter& meter) {
  assert(point.size() == is_integer.size());
  eliminate_reals(sums, is_integer, meter);
  const Integer largest = Integer::power_of_two(80);  // Beyond this coefficient, it gives up.
  std::map<ArithVar, Column> columns;
  for (uint32_t equation = 0; equation < sums.size(); ++equation) {
    for (const auto& [variable, coefficient] : sums[equation]) {
      columns[variable].in_originals[variable] = 1;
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
    reduce_to_one_column(active, equation, meter);
    if (active.empty()) continue;

    LinearSum forced;
    DeltaRational value;
    for (const auto& [variable, coefficient] : active.front()->in_originals) {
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
