#pragma once

#include <cstdint>
#include <initializer_list>
#include <utility>

#include <absl/functional/function_ref.h>

#include "enumerator/prove/attempt.h"
#include "solver/smt/solver.h"

namespace rulesmith {

/// Checks the assertions of `solver`, and charges its work to `budget`. The answer is Unknown once
/// the budget's `steps_taken` reach `limit`. Throws Stopped.
Answer check_within(Solver& solver, ProofBudget& budget, uint64_t limit);

/// Our SMT solver as a stage uses it: with the rules that the attempt trusts, and within its
/// budget.
class OwnSolver {
 public:
  /// All queries of this object together take about `most_steps`, or what the budget has left if
  /// that is less.
  OwnSolver(Attempt& attempt, uint64_t most_steps);

  bool has_steps_left() const { return attempt_.budget().steps_taken < limit_; }

  /// Whether some point makes all of `formulas` true. Unknown if no steps are left. Throws Stopped.
  Answer solve(std::initializer_list<TermId> formulas);
  /// Whether some point refutes `claim`, which has no other variables than the attempt's goal.
  Answer find_counterexample(const Claim& claim);
  /// After Sat: that point, for the variables of the goal.
  Point take_model() { return std::move(model_); }

  /// Runs `work`, which uses parts of the solver directly, with a meter for the steps that are
  /// left. Returns false if they ran out. Throws Stopped.
  bool run_metered(absl::FunctionRef<void(Meter&)> work);

 private:
  Attempt& attempt_;
  uint64_t limit_;  // The value of the budget's `steps_taken` at which to stop.
  Point model_;
};

/// `claim` with its sides and its condition in normal form. It keeps its variables, even those that
/// no longer occur.
Claim rewrite_claim(Rewriter& rewriter, const Claim& claim);

}  // namespace rulesmith
