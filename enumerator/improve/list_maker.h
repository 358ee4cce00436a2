#pragma once

#include <vector>

#include <absl/functional/function_ref.h>

#include "enumerator/improve/improving.h"
#include "enumerator/improve/selection.h"
#include "enumerator/targets/refusals.h"

namespace rulesmith::improve {

/// The way from candidates to a report, which a grammar and a workload share. It works in a store
/// of its own, since it builds far more terms than it reports.
class ListMaker {
 public:
  /// `terms` is the store of the run, and must have `variables` and all functions by now. All
  /// arguments but `variables` must outlive this object.
  ListMaker(TermStore& terms, Terms variables, const ImprovingOptions& options, Workers& workers);

  TermStore& terms() { return terms_; }
  /// With the user's rules on top, and leaving alone the terms that it refuses.
  const RewriterFactory& rewriter() const { return rewriter_; }
  Appraiser& appraiser() { return appraiser_; }

  /// Throws Stopped and RewriterFailure.
  Selected select(std::vector<Candidate> candidates);
  /// Replaces the rules of `report` by a list of `rules` in the store of the run, and notes there
  /// what was left out or refused.
  void publish(const std::vector<Rule>& rules, Report& report);
  /// Throws RewriterFailure if the rewriter has refused all that it was asked.
  void require_an_answer() const { refusals_.require_an_answer(); }

 private:
  TermStore& run_terms_;
  const ImprovingOptions& options_;
  const Budget& budget_;
  TermStore terms_;
  RefusalLog refusals_;
  RewriterFactory rewriter_;
  Appraiser appraiser_;
  Judge judge_;
};

/// Calls `search` with the threads of a run. If a limit stops it, notes that in `report`.
void run_within_limits(const ImprovingOptions& options, const Budget& budget,
                       const ListObserver& observer, Report& report,
                       absl::FunctionRef<void(Workers&)> search);

}  // namespace rulesmith::improve
