#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "enumerator/check/lint/rule_table.h"

namespace rulesmith::lint {

/// A term on which the rewriter never stops.
struct Loop {
  std::string term;
  /// The rules that go on for ever, in the order in which they first apply.
  std::vector<const StatedRule*> rules;
  /// Whether terms grow, and none comes back.
  bool grows;
};

/// The loops that show on examples of `entry`. Operands are rewritten before the term above them,
/// and a result is rewritten again.
std::vector<Loop> loops_from(const RuleTable& table, const Entry& entry, uint64_t seed);

}  // namespace rulesmith::lint
