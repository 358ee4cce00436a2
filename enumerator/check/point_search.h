#pragma once

#include "enumerator/check/trial.h"
#include "enumerator/sampling/domain.h"
#include "enumerator/sampling/value_source.h"

namespace rulesmith {

/// Looks for a point that refutes a claim.
///
/// It climbs towards the condition one variable at a time, and then wanders among the points that
/// meet it. A new value is an edge case, or is related to the value of some subterm: that is how
/// `n` comes to lie next to `(str.len x)`, or `y` inside `(str.++ x z)`.
class PointSearch {
 public:
  PointSearch(Trial& trial, uint64_t seed);

  /// Tries `count` more points, or all of them if there are no more than that.
  std::optional<Point> search(size_t count);
  /// Whether every point has been tried.
  bool is_exhausted() const { return exhausted_; }
  /// How many of those so far met the condition.
  size_t points_met() const { return met_; }

 private:
  bool points_settle_it() const;
  std::optional<Point> cover();
  Point fresh_point();
  Point neighbour();
  Sort sort_of(size_t input) const { return trial_.terms().sort(trial_.variables()[input]); }

  Trial& trial_;
  Random random_;
  ValueSource source_;
  Domain domain_;
  Point current_;
  size_t current_score_ = 0;
  size_t met_ = 0;
  bool exhausted_ = false;
};

/// The functions for division by zero that `seed` stands for.
ZeroDivision zero_division(uint64_t seed);

}  // namespace rulesmith
