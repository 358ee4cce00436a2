#pragma once

#include <functional>
#include <optional>
#include <string>

#include "enumerator/check/rule_check.h"

// `rewrite-check --repair`: a condition for an unsound rule, and a weaker one for a sound rule.
// condition_search.h has the method. The rest of this folder is in the namespace `repair`.

namespace rulesmith {

/// The text of a rule in the language of its file.
using RuleSpeller = std::function<std::string(const RewriteRule&)>;

/// The new condition for `rule`, which `check_rule` gave `verdict`. There is none if the search
/// finds none, or if the rule is vacuous or unsupported. Throws Stopped.
std::optional<Repair> repair_rule(const RewriteRule& rule, RuleVerdict verdict,
                                  const RuleSpeller& spell, const RuleCheckOptions& options = {},
                                  const Budget& budget = Budget());

}  // namespace rulesmith
