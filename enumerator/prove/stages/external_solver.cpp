#include "enumerator/prove/stages/external_solver.h"

#include "enumerator/prove/attempt.h"

namespace rulesmith {

Verdict ByExternalSolver::run(Attempt& attempt) const {
  // The query has no spelling for two regular expressions that differ, only for memberships.
  if (attempt.terms().sort(attempt.goal().lhs) == Sort::regex()) return Undecided{};

  Point point;
  const Answer answer = prover_->ask(attempt.terms(), attempt.goal(), point.values);
  if (answer == Answer::Unsat) return Proved{Method::ExternalSolver};
  if (answer == Answer::Sat && choose_open_results(attempt.evaluator(), point))
    return Refuted{std::move(point)};
  return Undecided{};
}

}  // namespace rulesmith
