#include "solver/rewriter/ext/arith/inequalities.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <numeric>

#include <absl/container/inlined_vector.h>

// Fourier-Motzkin elimination. Each lower bound on an unknown is added to each upper bound, scaled
// so that the unknown cancels. Every row that is made follows from the given ones, so a false row
// without unknowns refutes them. Dropping rows can only lose a refutation.

namespace rulesmith::ext {
namespace {

/// A set of unknowns, with a bit for each.
using Unknowns = uint32_t;

size_t first_of(Unknowns set) { return static_cast<size_t>(std::countr_zero(set)); }

/// An inequality with the signs of its coefficients, most of which are zero.
struct Row : Inequality {
  explicit Row(const Inequality& inequality) : Inequality(inequality) {
    for (size_t i = 0; i < kUnknowns; ++i) {
      bounded_below |= Unknowns{coefficients[i] > 0} << i;
      bounded_above |= Unknowns{coefficients[i] < 0} << i;
    }
  }

  Unknowns unknowns() const { return bounded_below | bounded_above; }

  Unknowns bounded_below = 0;
  Unknowns bounded_above = 0;
};

constexpr size_t kMostRows = 64;
using Rows = absl::InlinedVector<Row, kMostRows>;

/// Adds `inequality` in lowest terms, unless it is too large or there is no room. Returns whether
/// it is false by itself.
bool add_or_refute(Rows& rows, const Inequality& inequality) {
  Row row(inequality);
  int64_t divisor = 0;
  int64_t largest = std::abs(row.constant);
  for (Unknowns left = row.unknowns(); left != 0; left &= left - 1) {
    const int64_t magnitude = std::abs(row.coefficients[first_of(left)]);
    if (divisor != 1) divisor = std::gcd(divisor, magnitude);
    largest = std::max(largest, magnitude);
  }
  if (divisor == 0) return row.constant < 0;
  if (largest > Inequality::kLargest) return false;

  // The unknowns are integers, so the constant may be rounded down.
  if (divisor > 1) {
    for (int64_t& coefficient : row.coefficients) coefficient /= divisor;
    row.constant = row.constant / divisor - (row.constant % divisor < 0 ? 1 : 0);
  }

  auto* parallel = std::ranges::find_if(rows, [&](const Row& other) {
    return other.bounded_below == row.bounded_below && other.bounded_above == row.bounded_above &&
           other.coefficients == row.coefficients;
  });
  if (parallel != rows.end()) {
    parallel->constant = std::min(parallel->constant, row.constant);
  } else if (rows.size() < kMostRows) {
    rows.push_back(row);
  }
  return false;
}

/// Drops the rows with an unknown that is bounded on one side only, since it can always be chosen
/// to satisfy them. Returns the unknowns that are left.
Unknowns drop_one_sided(Rows& rows) {
  while (true) {
    Unknowns below = 0;
    Unknowns above = 0;
    for (const Row& row : rows) {
      below |= row.bounded_below;
      above |= row.bounded_above;
    }
    if (below == above) return below;
    const auto is_free = [&](const Row& row) { return (row.unknowns() & (below ^ above)) != 0; };
    rows.erase(std::ranges::remove_if(rows, is_free).begin(), rows.end());
  }
}

/// The first of `candidates` whose elimination makes the fewest rows.
size_t cheapest_unknown(const Rows& rows, Unknowns candidates) {
  assert(candidates != 0);
  size_t best = 0;
  size_t fewest_rows = SIZE_MAX;
  for (Unknowns left = candidates; left != 0; left &= left - 1) {
    const size_t unknown = first_of(left);
    size_t lower_bounds = 0;
    size_t upper_bounds = 0;
    for (const Row& row : rows) {
      lower_bounds += row.bounded_below >> unknown & 1;
      upper_bounds += row.bounded_above >> unknown & 1;
    }
    if (lower_bounds * upper_bounds >= fewest_rows) continue;
    best = unknown;
    fewest_rows = lower_bounds * upper_bounds;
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

  for (size_t round = 0;; ++round) {
    Rows& rows = buffers[round % 2];
    const Unknowns candidates = drop_one_sided(rows);
    if (candidates == 0) return false;
    const size_t unknown = cheapest_unknown(rows, candidates);

    Rows& next = buffers[1 - round % 2];
    next.clear();
    for (const Row& row : rows) {
      if (row.coefficients[unknown] == 0) next.push_back(row);
    }
    for (const Row& lower : rows) {
      if (lower.coefficients[unknown] <= 0) continue;
      for (const Row& upper : rows) {
        if (upper.coefficients[unknown] >= 0) continue;
        if (add_or_refute(next, eliminate(unknown, lower, upper))) return true;
      }
    }
  }
}

}  // namespace rulesmith::ext
