#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "enumerator/check/finding.h"
#include "enumerator/check/instances/instances.h"
#include "enumerator/check/proof_cache.h"
#include "solver/term/rewrite_rule.h"

// Checks rules, as they are read from a file, for soundness.

namespace rulesmith {

class ExternalProver;

struct RuleCheckOptions {
  /// Seeds the random choice of instances and points.
  uint64_t seed = 0;
  /// Scales the solver's effort on one rule. Each instance gets a share of these steps for each
  /// stage that asks the solver, so the total may be greater.
  uint64_t steps = 20'000'000;
  /// The points for the instances that the solver cannot decide, shared among all of them.
  size_t points = 100'000;
  /// May be null. Instances that the cache has are skipped, and newly proved instances are added.
  ProofCache* cache = nullptr;
  /// Another solver, which is asked about the instances that stay undecided. May be null.
  std::shared_ptr<const ExternalProver> external{};
};

/// Tries to prove all instances of the rule at once. Failing that, tests each of a selection on
/// points that meet the condition, and tries to prove it, unless it is too large or the solver has
/// failed on several. Throws Stopped.
Finding check_rule(const RewriteRule& rule, const RuleCheckOptions& options = {},
                   const Budget& budget = Budget());

/// A finding, with its fault as terms.
struct Examination {
  Finding finding;
  /// If the rule is unsound: the instance that fails, and its shrunk counterexample.
  std::optional<Instance> refuted{};
  Point point{};
};

/// As `check_rule`, with the instances built in `terms`.
Examination examine_rule(TermStore& terms, const RewriteRule& rule, const RuleCheckOptions& options,
                         const Budget& budget);

}  // namespace rulesmith
