#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/term/rewrite_rule.h"

// Reduces lists of any length to a few cases.
//
// A list stands only among the operands of an associative operator, so `(+ x ys z)` with one or
// more operands in `ys` is `(+ x y z)`, where y is their sum. One variable thus stands for every
// list that is not empty, and each list is either that variable or nothing.
//
// A list under two operators has a different fold for each. It is then its first operand, followed
// by a separate list for each operator. That says more than the rule does, since it forgets that
// those lists are the same.

namespace rulesmith {

/// A rule in which each list is one operand, or none.
struct ListCase {
  RewriteRule rule;
  /// For each parameter: whether it is a list that has no operand.
  std::vector<bool> is_empty;

  bool is_empty_list(const Pattern& pattern) const {
    return pattern.is(Pattern::Kind::Parameter) && is_empty[pattern.parameter];
  }
  /// Whether the parameter is a list under `concat` that is not empty, so that its one operand may
  /// have any width.
  bool is_concatenated(uint32_t parameter) const;
};

/// Cases that together imply `rule`, those with the fewest empty lists first. A rule without lists
/// is its own case. Nothing if there would be too many.
std::optional<std::vector<ListCase>> list_cases(const RewriteRule& rule);

}  // namespace rulesmith
