#include "enumerator/prove/stages/shift_cases.h"

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/shifts/case_search.h"
#include "enumerator/prove/solvers/own_solver.h"
#include "solver/rewriter/groups.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {
namespace {

/// The strongest trusted rewriter, but without the decision diagrams of `bv-order`. A case often
/// has a sum of shifted copies of one variable, whose diagram is exponential.
std::unique_ptr<Rewriter> rewriter_for_cases(const Attempt& attempt) {
  if (attempt.trust() != Trust::BuiltinRules) return make_none_rewriter(attempt.terms());
  Groups groups = Groups::all();
  groups.set(Group::BvOrder, false);
  return ext_rewriter_with(groups)(attempt.terms());
}

}  // namespace

Verdict ByShiftCases::run(Attempt& attempt) const {
  TermStore& terms = attempt.terms();
  const Claim& goal = attempt.goal();
  if (amounts_in(terms, goal).empty()) return Undecided{};
  if (terms.is_quantified(counterexample_formula(terms, goal))) return Undecided{};

  OwnSolver solver(attempt, most_steps_);
  const std::unique_ptr<Rewriter> rewriter = rewriter_for_cases(attempt);
  std::optional<Point> counterexample;
  std::vector<ShiftCase> hard_cases;
  const bool has_finished = solver.run_metered([&](Meter& meter) {
    CaseSearch search(attempt, *rewriter, meter);
    counterexample = search.run();
    hard_cases = search.hard_cases();
  });
  if (!has_finished) return Undecided{};
  if (counterexample) return Refuted{std::move(*counterexample)};

  // The whole solver has more to offer than the miter: it rewrites, and it knows all theories.
  for (const ShiftCase& part : hard_cases) {
    const Answer answer = solver.find_counterexample(rewrite_claim(*rewriter, part.claim()));
    if (answer == Answer::Unsat) continue;
    if (answer == Answer::Sat)
      counterexample = counterexample_from(attempt, part, solver.take_model());
    if (counterexample) return Refuted{std::move(*counterexample)};
    return Undecided{};
  }
  return Proved{Method::ShiftCases};
}

}  // namespace rulesmith
