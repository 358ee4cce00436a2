#pragma once

#include <vector>

#include "enumerator/check/lint/rule_table.h"

namespace rulesmith::lint {

/// Why a rule is never needed.
struct Redundancy {
  /// The earlier rules that take its place, in some case or other. Empty if the rule is needed.
  std::vector<const StatedRule*> earlier;
  /// Whether they are the same rule, but for the names of variables and the order of commutative
  /// operands.
  bool is_duplicate = true;
};

/// `cases` are all entries of one rule. It is redundant if in each case an earlier rule is proved
/// to apply wherever it does. If `is_saturating`, that rule must also have the same result. Throws
/// Stopped.
Redundancy redundancy_of(const RuleTable& table, std::span<const Entry> cases, bool is_saturating,
                         const Budget& budget);

}  // namespace rulesmith::lint
