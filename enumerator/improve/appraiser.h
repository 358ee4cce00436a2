#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/discover/report/report.h"
#include "enumerator/improve/candidate.h"
#include "enumerator/improve/costs.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith::improve {

/// Says what the rewriter makes of terms, and what that costs. It takes terms in batches, since the
/// rewriter may be a program that is slow to start, and it remembers the answers.
class Appraiser {
 public:
  /// `terms`, `costs` and `budget` must outlive the appraiser.
  Appraiser(TermStore& terms, const RewriterFactory& make_rewriter, const Costs& costs,
            const Budget& budget)
      : terms_(terms), rewriter_(make_rewriter(terms)), costs_(costs), budget_(budget) {}

  TermStore& terms() const { return terms_; }
  const Costs& costs() const { return costs_; }
  bool is_built_in() const { return rewriter_->traits().is_trusted; }

  /// A rewriter knows nothing of symbolic constants, so a term that has one stays as it is. So does
  /// a term that the rewriter would tie to its width, though it gets the cost of the result: a rule
  /// about that result could be tried at no other width.
  ///
  /// Throws Stopped and RewriterFailure, as the methods below do.
  std::vector<Priced> results_of(Terms given);

  /// Each rule as a candidate, or nothing if it makes no result cheaper. A rule with symbolic
  /// constants is priced by its median instance.
  std::vector<std::optional<Candidate>> candidates_for(std::span<const Rule> rules);

 private:
  void rewrite_new(Terms given);

  TermStore& terms_;
  std::unique_ptr<Rewriter> rewriter_;
  const Costs& costs_;
  const Budget& budget_;
  absl::flat_hash_map<TermId, TermId> results_;
};

}  // namespace rulesmith::improve
