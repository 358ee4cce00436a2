#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "enumerator/prove/decide.h"
#include "enumerator/prove/search/claim_evaluator.h"
#include "enumerator/prove/search/point_search.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// What the stages share while they work on one claim. The rewriter, evaluator and search are made
/// when they are first needed, since most claims are decided by the first stage.
class Attempt {
 public:
  /// All four arguments must outlive the attempt.
  Attempt(TermStore& terms, const Claim& claim, const Strategy& strategy, ProofBudget& budget);

  TermStore& terms() const { return terms_; }
  ProofBudget& budget() const { return budget_; }
  Trust trust() const { return strategy_.trust; }

  /// The claim as it is written. Rewrite rules and lemmas match this form.
  const Claim& claim() const { return claim_; }
  /// The same claim, fit for evaluation and for solvers: defined functions are unfolded, and under
  /// `Strategy::wants_sample_points` regular expressions are compared on a word. A stage's
  /// counterexample is for the variables of the goal.
  const Claim& goal() const { return goal_; }

  /// The strongest rewriter that the strategy trusts.
  Rewriter& rewriter();
  /// Evaluates the goal at points.
  ClaimEvaluator& evaluator();
  /// A search for a counterexample to the goal. Each stage goes on where the last one stopped.
  PointSearch& search();

  /// How many points of the search have met the condition.
  size_t points_passed() const { return search_ ? search_->points_met() : 0; }
  /// Satisfiable if a stage has found a point that meets the condition, Unsatisfiable if the search
  /// has tried every point in vain, and otherwise Unknown.
  ConditionStatus condition() const;
  /// Records that a stage has found a model of the condition by other means than the search.
  void note_satisfiable_condition() { is_condition_satisfiable_ = true; }

 private:
  TermStore& terms_;
  const Claim& claim_;
  const Strategy& strategy_;
  ProofBudget& budget_;
  Claim goal_;
  bool is_condition_satisfiable_ = false;

  std::unique_ptr<Rewriter> rewriter_;
  std::optional<ClaimEvaluator> evaluator_;
  std::optional<PointSearch> search_;
};

}  // namespace rulesmith
