#pragma once

#include <cstdint>
#include <span>

#include "enumerator/check/rule_check.h"
#include "enumerator/runtime/workers.h"
#include "solver/formats/stated_rule.h"

// Checks rules as their files state them: every case, and as a refinement.

namespace rulesmith {

/// A file in another language has thousands of cases, so each gets a rule's steps divided by this.
constexpr uint64_t kShareOfCase = 8;

/// One verdict for all cases of `rule`. Throws Stopped.
Finding check_stated_rule(const StatedRule& rule, const RuleCheckOptions& options = {},
                          const Budget& budget = Budget());

/// Appends a finding for each of `rules` to `report`, in order, and updates its counts. If Stopped
/// is thrown, `report` has the findings that were finished.
void check_rules(std::span<const StatedRule> rules, const RuleCheckOptions& options,
                 Workers& workers, CheckReport& report);

}  // namespace rulesmith
