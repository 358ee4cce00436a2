#include "enumerator/prove/decide.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/search/shrink.h"

namespace rulesmith {
namespace {

/// Stages refute the goal, whose variables may differ from the claim's: a definition can ignore a
/// parameter, and `as_memberships` adds a word.
Point restrict_to_claim(const Attempt& attempt, Point point) {
  const std::vector<TermId>& given = attempt.goal().variables;
  assert(point.values.size() == given.size());

  std::vector<Value> values;
  for (const TermId variable : attempt.claim().variables) {
    const auto place = std::ranges::find(given, variable);
    values.push_back(place != given.end() ? point.values[place - given.begin()]
                                          : Value::numbered(attempt.terms().sort(variable), 0));
  }
  return {std::move(values), std::move(point.open_results)};
}

/// Finds the seed and the word with which a counterexample to the goal can be a sample point.
void fit_to_sample_point(Attempt& attempt, Refuted& refuted) {
  Point& point = refuted.counterexample;
  refuted.seed = choose_open_results(attempt.evaluator(), point);
  if (attempt.terms().sort(attempt.claim().lhs) != Sort::regex()) return;

  // A sample point can hold only a short word.
  if (refuted.seed) point = shrink(attempt.evaluator(), std::move(point));
  refuted.word = point.values.front().string();
}

}  // namespace

Verdict decide(TermStore& terms, const Claim& claim, const Strategy& strategy,
               ProofBudget& budget) {
  Attempt attempt(terms, claim, strategy, budget);
  for (const std::unique_ptr<const Stage>& stage : strategy.stages) {
    Verdict verdict = stage->run(attempt);
    if (Proved* proved = std::get_if<Proved>(&verdict)) {
      if (is_unconditional(terms, claim)) proved->condition = ConditionStatus::Satisfiable;
      if (proved->condition == ConditionStatus::Unknown) proved->condition = attempt.condition();
      return verdict;
    }
    if (Refuted* refuted = std::get_if<Refuted>(&verdict)) {
      if (strategy.wants_sample_points) fit_to_sample_point(attempt, *refuted);
      refuted->counterexample = restrict_to_claim(attempt, std::move(refuted->counterexample));
      return verdict;
    }
  }
  return Undecided{.points_passed = attempt.points_passed(), .condition = attempt.condition()};
}

}  // namespace rulesmith
