#pragma once

#include <cstdint>
#include <span>

#include "enumerator/check/finding.h"
#include "enumerator/check/proof_cache.h"
#include "enumerator/runtime/workers.h"
#include "solver/term/rewrite_rule.h"

// Checks rules, as they are read from a file, for soundness.

namespace rulesmith {

struct RuleCheckOptions {
  /// For drawing instances and points.
  uint64_t seed = 0;
  /// The solver's steps for one rule, shared among its instances.
  uint64_t steps = 20'000'000;
  /// If it is not null, the instances in it are skipped, and those that are proved are added.
  ProofCache* cache = nullptr;
};

/// Tests each instance of the rule on points that meet its condition, and then asks the solver.
/// Throws Stopped.
Finding check_rule(const RewriteRule& rule, const RuleCheckOptions& options = {},
                   const Budget& budget = Budget());

/// Adds a finding for each rule, in their order. Throws Stopped, after adding those that are done.
void check_rules(std::span<const RewriteRule> rules, const RuleCheckOptions& options,
                 Workers& workers, CheckReport& report);

}  // namespace rulesmith
