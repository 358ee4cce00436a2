#pragma once

#include "enumerator/prove/saturation/equation_set.h"
#include "enumerator/runtime/budget.h"
#include "solver/smt/solver.h"

namespace rulesmith {

/// Asks the solver whether two terms can differ, as a whole or by cases on the amounts of shifts.
///
/// A shift by an unknown amount is a barrel shifter, and with a product around it the search is
/// hopeless at 32 bits. But only `width + 1` amounts matter, and at each the shift is a product
/// with a constant or a slice, which the normal forms mostly settle with no search at all.
class CaseSolver {
 public:
  /// Models give values to `variables`.
  CaseSolver(TermStore& terms, Rewriter& rewriter, Terms variables, const Budget& budget)
      : terms_(terms), rewriter_(rewriter), variables_(variables), budget_(budget) {}

  /// Each of these takes at most about `steps`. Throws Stopped.
  Answer solve_whole(Equation equation, uint64_t steps);
  Answer solve_normalised(Equation equation, uint64_t steps);
  /// Unknown at once if there is no shift to split on.
  Answer solve_by_cases(Equation equation, uint64_t steps);

  /// After Sat.
  const std::vector<Value>& values() const { return values_; }
  uint64_t steps_taken() const { return taken_; }

 private:
  struct Case {
    Equation sides;
    TermId condition;
  };

  Answer solve(const Case& problem);
  Answer split(const Case& problem);
  Case normalised(const Case& problem);
  TermId best_amount(const Case& problem) const;
  Case with_amount(const Case& problem, TermId amount, uint32_t number);

  TermStore& terms_;
  Rewriter& rewriter_;
  Terms variables_;
  const Budget& budget_;
  uint64_t taken_ = 0;
  uint64_t limit_ = 0;
  std::vector<Value> values_;
};

}  // namespace rulesmith
