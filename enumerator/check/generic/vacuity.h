#pragma once

#include <string>

#include "enumerator/runtime/budget.h"
#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// Why the rule has no instance at all, in terms of its own text: two sorts or widths that never
/// agree, or a conjunct that never holds. Empty if that could not be shown. Throws Stopped.
std::string cause_of_vacuity(const RewriteRule& rule, const Budget& budget);

}  // namespace rulesmith
