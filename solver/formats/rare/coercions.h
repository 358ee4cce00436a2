#pragma once

#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// Turns an Int into a Real wherever the rule itself shows that a Real is wanted, as solvers do
/// with the 0 in `(+ x 0)`. A parameter of sort `?` shows nothing: beside an Int, it is an Int. The
/// left side as a whole is never converted.
void add_coercions(RewriteRule& rule);

}  // namespace rulesmith
