#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "enumerator/check/finding.h"
#include "enumerator/runtime/workers.h"
#include "solver/formats/stated_rule.h"

// `rewrite-check --lint`: what is wrong with rules as a set, though each may be true. It looks at
// the rules in their own operators, and not at what those mean. docs/lint.md has the kinds of
// remark.

namespace rulesmith {

/// Rules that one rewriter applies.
struct LintedRules {
  /// In the order of their files. They have one semantics, or none.
  std::vector<const StatedRule*> rules;
  /// Whether every rule that matches is applied, as in an e-graph, and not just the first.
  bool is_saturating = false;
  /// Whether operands with different operators are put in order before the rules see them.
  bool sorts_operands = false;
};

/// Throws Stopped.
std::vector<LintRemark> lint_rules(const LintedRules& set, uint64_t seed, Workers& workers);

}  // namespace rulesmith
