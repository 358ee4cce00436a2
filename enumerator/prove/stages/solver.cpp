#include "enumerator/prove/stages/solver.h"

#include <utility>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/solvers/own_solver.h"

namespace rulesmith {

Verdict BySolver::run(Attempt& attempt) const {
  OwnSolver solver(attempt, most_steps_);
  if (!solver.has_steps_left()) return Undecided{};

  const Claim& goal = attempt.goal();
  const Claim asked = form_ == Form::Rewritten ? rewrite_claim(attempt.rewriter(), goal) : goal;
  const Answer answer = solver.find_counterexample(asked);
  if (answer == Answer::Sat) return Refuted{solver.take_model()};
  if (answer == Answer::Unsat) return Proved{Method::Solver};
  if (try_ == Try::Full) ++attempt.budget().solver_failures;
  return Undecided{};
}

}  // namespace rulesmith
