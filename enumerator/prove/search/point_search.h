#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "enumerator/prove/search/claim_evaluator.h"
#include "enumerator/prove/search/far_values.h"
#include "enumerator/terms/sampling/domain.h"
#include "enumerator/terms/sampling/open_results.h"
#include "enumerator/terms/sampling/random.h"
#include "enumerator/terms/sampling/value_source.h"

namespace rulesmith {

/// Looks for a counterexample to a claim by local search.
///
/// Random values seldom meet a condition. So the search changes one variable at a time, and keeps a
/// change unless fewer conjuncts of the condition hold after it. To escape a local optimum, it also
/// tries wholly new points, and now and then keeps a worse one. Once all conjuncts hold, it moves
/// among the points that meet the condition. A new value is an edge case, or is related to the
/// value of some subterm: that is how `n` comes to lie next to `(str.len x)`, or `y` inside
/// `(str.++ x z)`.
class PointSearch {
 public:
  /// `evaluator` evaluates the claim, and must outlive the search.
  PointSearch(ClaimEvaluator& evaluator, uint64_t seed);

  /// Tries `count` more points, where a costly point counts as several. If the inputs have at most
  /// `count` assignments, tries them all instead, unless the claim has a `Pow2` or a division of
  /// numbers, whose result at zero is unspecified. Returns the first counterexample.
  std::optional<Point> search(size_t count);
  /// Tries `count` points for each of the length bounds of FarValues, with far values mixed in.
  std::optional<Point> search_far(size_t count);
  /// Continues the search from `point`, which meets the condition.
  void move_to(Point point);

  /// Whether every input has been tried, which proves the claim.
  bool is_exhausted() const { return is_exhausted_; }
  /// How many of the points so far met the condition.
  size_t points_met() const { return points_met_; }

 private:
  bool inputs_determine_claim() const;
  std::optional<Point> try_all_inputs();
  std::optional<Point> walk(size_t count);
  Point fresh_point();
  Point neighbour();
  void assign(Point& point, size_t input, Value value);
  bool is_within_bounds(const Value& value) const;
  bool fits(const Value& value, size_t& room) const;
  Sort sort_of(size_t input) const {
    return evaluator_.terms().sort(evaluator_.variables()[input]);
  }

  ClaimEvaluator& evaluator_;
  Random random_;
  ValueSource source_;
  Domain domain_;                 // All assignments to the inputs.
  std::optional<FarValues> far_;  // Only during `search_far`.
  size_t longest_ = 40;           // How many characters or inner values a value may have.
  Integer largest_number_ = Integer::power_of_two(140);

  Point current_;
  size_t conjuncts_met_ = 0;  // How many conjuncts `current_` meets.
  size_t points_met_ = 0;
  bool is_exhausted_ = false;
  bool can_try_all_ = true;  // False once an input has been too costly to evaluate.
};

/// Looks for a seed with whose open results the values of `point` refute the evaluator's claim. If
/// there is one, `point.open_results` is set to those. Otherwise `point` stays as it is.
std::optional<uint64_t> choose_open_results(ClaimEvaluator& evaluator, Point& point);

}  // namespace rulesmith
