#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "enumerator/check/rule_check.h"
#include "enumerator/runtime/workers.h"
#include "solver/formats/stated_rule.h"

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

/// Adds its repair to each of `findings`, which are those of `rules`. If Stopped is thrown, the
/// findings have the repairs that were finished.
void repair_rules(std::span<const StatedRule> rules, const RuleSpeller& spell,
                  const RuleCheckOptions& options, Workers& workers, std::span<Finding> findings);

}  // namespace rulesmith
