#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "enumerator/check/rule_check.h"
#include "enumerator/discover/discovery.h"
#include "enumerator/runtime/workers.h"
#include "rewrite-db/store/journal.h"

// Gathers and records new evidence on stored rules: that a rewriter implements a rule or has
// stopped doing so, or that a rule which was only tested is valid or invalid.

namespace rulesmith::db {

/// What has been found out about one rule. A field that is not set is unknown.
struct Evidence {
  /// Whether the rewriter covers the rule, as coverage.h defines.
  std::optional<bool> covered{};
  bool proved = false;
  /// A counterexample, in the JSON of refutation.h.
  std::optional<std::string> refutation{};
};

/// Returns the evidence that a run gives on each of `rules`. Each rule is tried on the run's
/// rewriter, and each that is only tested is also evaluated at the run's sample points.
///
/// A run gives no evidence on a rule with an operator or a sort that its grammar lacks, or with
/// more variables of a sort than its grammar has, since one database can serve many grammars, each
/// with its own rules or rewriter. Likewise, a run that looks for no conditions gives none on a
/// rule with a condition or a symbolic constant. `terms` is the store that holds the grammar's
/// terms. Throws Stopped.
std::vector<Evidence> gather_evidence(std::span<const StoredRule> rules, const Grammar& grammar,
                                      const TermStore& terms, const DiscoveryOptions& options,
                                      Workers& workers);

/// Searches for a counterexample to each rule and then for a proof, as rewrite-check does, and puts
/// the evidence on `rules[i]` in `found[i]`. If it throws Stopped, `found` has the evidence so far.
/// Throws Refusal if a rule is too large for a pattern.
void try_to_prove(std::span<const StoredRule> rules, const RuleCheckOptions& options,
                  Workers& workers, std::span<Evidence> found);

/// The rules whose state or status has changed because of new evidence. A rule has regressed if it
/// was implemented and the rewriter does not cover it any more.
struct StatusChanges {
  std::vector<StoredRule> implemented;
  std::vector<StoredRule> regressed;
  std::vector<StoredRule> proved;
  std::vector<StoredRule> refuted;
};

/// Stores what `evidence` changes about `rule`, and adds the rule to the matching lists of
/// `changes`.
void record_evidence(Journal& journal, StoredRule rule, const Evidence& evidence,
                     StatusChanges& changes);

}  // namespace rulesmith::db
