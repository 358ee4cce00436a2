#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/shifts/miter.h"
#include "enumerator/prove/shifts/shift_case.h"

namespace rulesmith {

/// The point of the goal that `point` of `part` stands for, if evaluation shows that it is a
/// counterexample.
std::optional<Point> counterexample_from(Attempt& attempt, const ShiftCase& part, Point point);

/// Splits the goal of an attempt into cases, depth first, and settles those that are easy.
class CaseSearch {
 public:
  /// All work is counted on `meter`.
  CaseSearch(Attempt& attempt, Rewriter& rewriter, Meter& meter);

  /// Returns a counterexample to the goal, if it meets one. Throws Exhausted.
  std::optional<Point> run();
  /// After `run` has returned nothing: the cases that have no amounts left, but were too hard. The
  /// goal holds if they do.
  const std::vector<ShiftCase>& hard_cases() const { return hard_cases_; }

 private:
  // Each of these does nothing more once there is a counterexample.
  void decide(const ShiftCase& part);
  void split_by_size(const ShiftCase& part, TermId amount);
  void split_into_pieces_or_values(const ShiftCase& part, Terms amounts);

  std::vector<TermId> open_amounts(const ShiftCase& part);
  Bit smallness(TermId amount);
  TermId best_solvable(Terms amounts);
  bool has_equal_normal_forms(const Claim& claim);
  bool has_equal_factors(const Claim& claim);
  bool try_to_settle(const ShiftCase& part, uint64_t most_steps);

  Attempt& attempt_;
  TermStore& terms_;
  Rewriter& rewriter_;
  Meter& meter_;
  Miter miter_;
  std::optional<Point> counterexample_;
  std::vector<ShiftCase> hard_cases_;
};

}  // namespace rulesmith
