#pragma once

#include "enumerator/prove/search/far_values.h"
#include "enumerator/terms/sampling/domain.h"

namespace rulesmith {

/// Looks for a point that refutes a claim.
///
/// It climbs towards the condition one variable at a time, and then wanders among the points that
/// meet it. A new value is an edge case, or is related to the value of some subterm: that is how
/// `n` comes to lie next to `(str.len x)`, or `y` inside `(str.++ x z)`.
class PointSearch {
 public:
  PointSearch(Trial& trial, uint64_t seed);

  /// Tries `count` more points, or all of them if there are no more than that. A costly point
  /// counts as several.
  std::optional<Point> search(size_t count);
  /// The same with FarValues among the others, for each of their reaches.
  std::optional<Point> search_far(size_t count);
  /// Goes on from a point that meets the condition.
  void move_to(Point point);
  /// Whether every point has been tried.
  bool is_exhausted() const { return exhausted_; }
  /// How many of those so far met the condition.
  size_t points_met() const { return met_; }

 private:
  bool points_settle_it() const;
  std::optional<Point> cover();
  std::optional<Point> wander(size_t count);
  bool is_modest(const Value& value) const;
  void set(Point& point, size_t input, Value value);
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
  bool can_cover_ = true;
  std::optional<FarValues> far_;  // Only during `search_far`.
  size_t longest_string_ = 40;
  Integer largest_number_ = Integer::power_of_two(140);
};

/// The functions for division by zero that `seed` stands for.
ZeroDivision zero_division(uint64_t seed);

}  // namespace rulesmith
