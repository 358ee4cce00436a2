#pragma once

#include "solver/rewriter/engine/rule_set.h"

// The files of solver/rewriter/rules, which the build puts into the binary.

namespace rulesmith {

/// All of them, as they are written.
const std::vector<RewriteRule>& builtin_rules();

/// The same, for the normaliser. Their left sides are in normal form, and they terminate.
const RuleSet& builtin_rule_set();

}  // namespace rulesmith
