#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/discover/width_survey.h"
#include "enumerator/improve/appraiser.h"
#include "enumerator/improve/options.h"

namespace rulesmith::improve {

/// Whether sample points show that `claim` is false at one of a few widths. Throws Stopped.
bool fails_at_another_width(TermStore& terms, const Claim& claim, const Budget& budget);

/// Decides which rules may be listed. Nothing is taken on trust from the classes of the search or
/// from the rewriter, whose results are the sides.
///
/// A rule passes if its sides are equal, and its right side is defined wherever its left side is.
/// Unless `this_width` is set, it must also not be false at any other width that is tried, and must
/// save something at 32 bits too: another program may know tricks for wide words only.
class Judge {
 public:
  /// The appraiser's store must have the variables and functions of all rules by now. It should
  /// have little else, since each proof starts from a copy. `variables` are those that a rule may
  /// have.
  Judge(Appraiser& appraiser, Terms variables, const ImprovingOptions& options, Workers& workers);

  /// Whether it asks for proofs. Otherwise it only tests rules on sample points.
  bool proves() const { return proving_.has_value(); }

  /// Whether some rule has failed for being false at another width.
  bool has_met_specific_rule() const { return has_met_specific_rule_; }

  /// Each of `rules` with its status and its widths, or nothing if it fails. A rule whose status is
  /// Proved is not proved again. Throws Stopped and RewriterFailure.
  std::vector<std::optional<Rule>> judge(std::span<const Rule> rules);

 private:
  std::optional<Status> status_of(const Rule& rule);
  std::shared_ptr<const Widths> widths_where_defined(const Rule& rule) const;
  std::optional<Rule> wide_form(const Rule& rule);
  std::vector<Rule> those_that_save_when_wide(const std::vector<Rule>& rules);

  Appraiser& appraiser_;
  TermStore& terms_;
  const ImprovingOptions& options_;
  Workers& workers_;
  /// For each narrow bit-vector variable, a variable of 32 bits.
  absl::flat_hash_map<TermId, TermId> wide_variables_;
  const TermStore initial_terms_;
  SmallDomains domains_;
  Strategy testing_ = strategy_for_testing();
  std::optional<Strategy> proving_;  // None if nothing is to be proved.
  std::optional<WidthSurvey> survey_;
  absl::flat_hash_map<TermList, std::optional<Rule>> verdicts_;  // By `Rule::parts`.
  std::atomic<bool> has_met_specific_rule_ = false;
};

}  // namespace rulesmith::improve
