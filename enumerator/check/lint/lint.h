#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "enumerator/check/finding.h"
#include "enumerator/runtime/workers.h"
#include "solver/formats/rule_format.h"

// `rewrite-check --lint`: what is wrong with rules as a set, though each may be true. It looks at
// the rules in their own operators, and not at what those mean. docs/lint.md has the kinds of
// remark.

namespace rulesmith {

/// Rules that one rewriter applies.
struct LintedRules {
  /// In the order of their files. They have one semantics, or none.
  std::vector<const StatedRule*> rules;
  /// Their language, which says how they are applied.
  const RuleFormat* format;
};

/// Throws Stopped.
std::vector<LintRemark> lint_rules(const LintedRules& set, uint64_t seed, Workers& workers);

}  // namespace rulesmith
