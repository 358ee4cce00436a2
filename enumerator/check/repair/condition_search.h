#pragma once

#include <optional>

#include "enumerator/check/repair/problem.h"
#include "enumerator/check/rule_check.h"

// Learns a condition from examples, and lets counterexamples correct it, as Alive-Infer does
// (Menendez and Nagarakatte, PLDI 2017). Each formula that the learner proposes meets three tests
// of rising cost: all known examples, new tuples around those that it takes, and the check that any
// rule gets. So only that check, and no part of the learning, is trusted.

namespace rulesmith::repair {

/// A condition under which the bare rule passes `check_rule`.
struct FoundCondition {
  Pattern condition;
  bool is_proved = false;
  bool is_weakest = false;
};

/// What the new condition owes to the old one.
enum class OldCondition : uint8_t { Replace, Weaken };

/// The weakest short condition that is found. With `Weaken`, the old condition implies it, and it
/// holds somewhere that the old one does not. Throws Stopped.
std::optional<FoundCondition> find_condition(RepairProblem& problem, OldCondition old,
                                             const RuleCheckOptions& options, const Budget& budget);

}  // namespace rulesmith::repair
