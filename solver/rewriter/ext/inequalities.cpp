#include "solver/rewriter/ext/inequalities.h"

#include <algorithm>
#include <numeric>

namespace rulesmith::ext {
namespace {

constexpr size_t kMostRows = 64;

/// Adds the row unless it says nothing new. Returns whether it is false by itself.
bool add(std::vector<Inequality>& rows, Inequality row) {
  int64_t divisor = 0;
  int64_t largest = std::abs(row.constant);
  for (const int64_t coefficient : row.coefficients) {
    if (coefficient != 0 && divisor != 1) divisor = std::gcd(divisor, coefficient);
    largest = std::max(largest, std::abs(coefficient));
  }
  if (divisor == 0) return row.constant < 0;
  if (largest > Inequality::kLargest) return false;
  if (divisor > 1) {
    for (int64_t& coefficient : row.coefficients) coefficient /= divisor;
    row.constant = row.constant / divisor - (row.constant % divisor < 0 ? 1 : 0);
  }
  const auto same = std::ranges::find(rows, row.coefficients, &Inequality::coefficients);
  if (same != rows.end()) same->constant = std::min(same->constant, row.constant);
  if (same == rows.end() && rows.size() < kMostRows) rows.push_back(row);
  return false;
}

/// The unknown whose elimination makes the fewest rows.
size_t cheapest_unknown(const std::vector<Inequality>& rows) {
  std::array<int, Inequality::kUnknowns> above{};
  std::array<int, Inequality::kUnknowns> below{};
  for (const Inequality& row : rows) {
    for (size_t i = 0; i < Inequality::kUnknowns; ++i) {
      above[i] += row.coefficients[i] > 0 ? 1 : 0;
      below[i] += row.coefficients[i] < 0 ? 1 : 0;
    }
  }
  const auto cost = [&](size_t i) {
    return above[i] + below[i] == 0 ? INT32_MAX : above[i] * below[i];
  };
  size_t best = 0;
  for (size_t i = 1; i < Inequality::kUnknowns; ++i) best = cost(i) < cost(best) ? i : best;
  return best;
}

Inequality without(size_t unknown, const Inequality& lower, const Inequality& upper) {
  const int64_t a = -upper.coefficients[unknown];
  const int64_t b = lower.coefficients[unknown];
  Inequality sum{.constant = a * lower.constant + b * upper.constant};
  for (size_t i = 0; i < Inequality::kUnknowns; ++i)
    sum.coefficients[i] = a * lower.coefficients[i] + b * upper.coefficients[i];
  return sum;
}

}  // namespace

bool are_contradictory(std::vector<Inequality> rows) {
  std::vector<Inequality> next;
  next.reserve(rows.size() + 4);
  if (std::ranges::any_of(rows, [&](const Inequality& row) { return add(next, row); })) return true;
  while (next.size() > 1) {
    std::swap(rows, next);
    next.clear();
    const size_t unknown = cheapest_unknown(rows);
    for (const Inequality& row : rows) {
      if (row.coefficients[unknown] == 0) next.push_back(row);
    }
    for (const Inequality& lower : rows) {
      if (lower.coefficients[unknown] <= 0) continue;
      for (const Inequality& upper : rows) {
        if (upper.coefficients[unknown] < 0 && add(next, without(unknown, lower, upper)))
          return true;
      }
    }
  }
  return false;
}

}  // namespace rulesmith::ext
