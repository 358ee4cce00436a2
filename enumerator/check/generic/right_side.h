#pragma once

#include "enumerator/runtime/budget.h"
#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// Whether the right side seems to be ill-sorted for some sorts or sizes that the left side and the
/// condition allow. Those are no instances of the rule, so a proof says nothing of them. Throws
/// Stopped.
bool right_side_restricts(const RewriteRule& rule, const Budget& budget);

}  // namespace rulesmith
