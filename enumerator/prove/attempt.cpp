#include "enumerator/prove/attempt.h"

#include "solver/term/hash.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

Claim goal_of(TermStore& terms, const Claim& claim, const Strategy& strategy) {
  const TermId lhs = inline_definitions(terms, claim.lhs);
  const TermId rhs = inline_definitions(terms, claim.rhs);
  const TermId condition = inline_definitions(terms, claim.condition);
  const Claim unfolded = make_claim(terms, {lhs, rhs}, condition);
  return strategy.wants_sample_points ? as_memberships(terms, unfolded) : unfolded;
}

}  // namespace

Attempt::Attempt(TermStore& terms, const Claim& claim, const Strategy& strategy,
                 ProofBudget& budget)
    : terms_(terms),
      claim_(claim),
      strategy_(strategy),
      budget_(budget),
      goal_(goal_of(terms, claim, strategy)) {}

Rewriter& Attempt::rewriter() {
  if (!rewriter_) {
    const bool is_trusted = trust() == Trust::BuiltinRules;
    rewriter_ = is_trusted ? make_ext_rewriter(terms_) : make_none_rewriter(terms_);
  }
  return *rewriter_;
}

ClaimEvaluator& Attempt::evaluator() {
  if (!evaluator_) evaluator_.emplace(terms_, goal_);
  return *evaluator_;
}

PointSearch& Attempt::search() {
  if (!search_) {
    const uint64_t lhs = terms_.hash(goal_.lhs);
    const uint64_t rhs = terms_.hash(goal_.rhs);
    search_.emplace(evaluator(), strategy_.seed ? mix(*strategy_.seed, lhs) : mix(lhs, rhs));
  }
  return *search_;
}

ConditionStatus Attempt::condition() const {
  if (is_condition_satisfiable_ || points_passed() > 0) return ConditionStatus::Satisfiable;
  return search_ && search_->is_exhausted() ? ConditionStatus::Unsatisfiable
                                            : ConditionStatus::Unknown;
}

}  // namespace rulesmith
