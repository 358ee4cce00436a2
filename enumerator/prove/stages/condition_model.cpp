#include "enumerator/prove/stages/condition_model.h"

#include <utility>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/solvers/own_solver.h"

namespace rulesmith {

Verdict ByConditionModel::run(Attempt& attempt) const {
  if (attempt.points_passed() > 0) return Undecided{};

  OwnSolver solver(attempt, most_steps_);
  if (!solver.has_steps_left()) return Undecided{};
  const Answer answer = solver.solve({attempt.goal().condition});
  if (answer == Answer::Unsat) return Proved{Method::Solver, ConditionStatus::Unsatisfiable};
  if (answer == Answer::Unknown) {
    ++attempt.budget().solver_failures;
    return Undecided{};
  }

  attempt.note_satisfiable_condition();
  Point model = solver.take_model();
  if (attempt.evaluator().run(model, ClaimEvaluator::Effort::Bounded) ==
      ClaimEvaluator::Outcome::Refuted)
    return Refuted{std::move(model)};
  attempt.search().move_to(std::move(model));
  return Undecided{};
}

}  // namespace rulesmith
