#pragma once

#include "solver/rewriter/engine/rule_set.h"
#include "solver/rewriter/groups.h"

namespace rulesmith {

/// The rules of the files under solver/rewriter/rules, which are compiled into the binary.
const std::vector<RewriteRule>& builtin_rules();

/// The rules of `std` that have an operator of `theory` at the root, and the rules of one group of
/// `ext`. Each file is read when it is first needed.
const RuleSet& std_rule_set(Theory theory);
const RuleSet& rule_set_of(Group group);

}  // namespace rulesmith
