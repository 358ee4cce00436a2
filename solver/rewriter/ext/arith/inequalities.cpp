#include "solver/rewriter/ext/arith/inequalities.h"

#include <algorithm>
#include <cassert>
#include <numeric>

#include <absl/container/inlined_vector.h>

// Fourier-Motzkin elimination. Each lower bound on an unknown is added to each upper bound, scaled
// so that the unknown cancels. Every row that is made follows from the given ones, so a false row
// without unknowns refutes them. Dropping rows can only lose a refutation.

namespace rulesmith::ext {
namespace {

constexpr size_t kMostRows = 64;
using Rows = absl::InlinedVector<Inequality, kMostRows>;

/// Adds `row` in lowest terms, unless it is too large or there is no room. Returns whether it is
/// false by itself.
bool add_or_refute(Rows& rows, Inequality row) {
  int64_t divisor = 0;
  int64_t largest = std::abs(row.constant);
  for (const int64_t coefficient : row.coefficients) {
    if (coefficient != 0 && divisor != 1) divisor = std::gcd(divisor, coefficient);
    largest = std::max(largest, std::abs(coefficient));
  }
  if (divisor == 0) return row.constant < 0;
  if (largest > Inequality::kLargest) return false;

  // The unknowns are integers, so the constant may be rounded down.
  if (divisor > 1) {
    for (int64_t& coefficient : row.coefficients) coefficient /= divisor;
    row.constant = row.constant / divisor - (row.constant % divisor < 0 ? 1 : 0);
  }

  auto* parallel = std::ranges::find(rows, row.coefficients, &Inequality::coefficients);
  if (parallel != rows.end()) {
    parallel->constant = std::min(parallel->constant, row.constant);
  } else if (rows.size() < kMostRows) {
    rows.push_back(row);
  }
  return false;
}

/// The unknown whose elimination makes the fewest rows.
size_t cheapest_unknown(const Rows& rows) {
  std::array<int, Inequality::kUnknowns> lower_bounds{};
  std::array<int, Inequality::kUnknowns> upper_bounds{};
  for (const Inequality& row : rows) {
    for (size_t i = 0; i < Inequality::kUnknowns; ++i) {
      lower_bounds[i] += row.coefficients[i] > 0 ? 1 : 0;
      upper_bounds[i] += row.coefficients[i] < 0 ? 1 : 0;
    }
  }
  const auto cost = [&](size_t i) {
    const bool occurs = lower_bounds[i] + upper_bounds[i] > 0;
    return occurs ? lower_bounds[i] * upper_bounds[i] : INT32_MAX;
  };
  size_t best = 0;
  for (size_t i = 1; i < Inequality::kUnknowns; ++i) {
    if (cost(i) < cost(best)) best = i;
  }
  return best;
}

Inequality eliminate(size_t unknown, const Inequality& lower, const Inequality& upper) {
  const int64_t lower_factor = -upper.coefficients[unknown];
  const int64_t upper_factor = lower.coefficients[unknown];
  assert(lower_factor > 0 && upper_factor > 0);
  Inequality sum{.constant = lower_factor * lower.constant + upper_factor * upper.constant};
  for (size_t i = 0; i < Inequality::kUnknowns; ++i) {
    sum.coefficients[i] =
        lower_factor * lower.coefficients[i] + upper_factor * upper.coefficients[i];
  }
  return sum;
}

}  // namespace

bool are_contradictory(std::span<const Inequality> given) {
  std::array<Rows, 2> buffers;
  for (const Inequality& row : given) {
    if (add_or_refute(buffers[0], row)) return true;
  }

  for (size_t round = 0; buffers[round % 2].size() > 1; ++round) {
    const Rows& rows = buffers[round % 2];
    Rows& next = buffers[1 - round % 2];
    next.clear();
    const size_t unknown = cheapest_unknown(rows);
    for (const Inequality& row : rows) {
      if (row.coefficients[unknown] == 0) next.push_back(row);
    }
    for (const Inequality& lower : rows) {
      if (lower.coefficients[unknown] <= 0) continue;
      for (const Inequality& upper : rows) {
        if (upper.coefficients[unknown] >= 0) continue;
        if (add_or_refute(next, eliminate(unknown, lower, upper))) return true;
      }
    }
  }
  return false;
}

}  // namespace rulesmith::ext
