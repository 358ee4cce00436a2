#pragma once

#include <optional>
#include <vector>

#include "solver/term/rewrite_rule.h"

// In `(< x y)` to `(<= (+ x 1) y)` over the sort `?`, the numeral makes x and y Ints, and the rule
// is true. But solvers convert an Int that stands beside a Real. A rewriter that does so would
// apply the rule to Reals too, where it is false. So a proof has to cover that reading as well.

namespace rulesmith {

/// The rule with Real in the place of some of its `?`s and elements of `?Array`s that would
/// otherwise be Int, in each way, and with the Ints beside them converted. Nothing if there would
/// be too many.
std::optional<std::vector<RewriteRule>> readings_with_reals(const RewriteRule& rule);

}  // namespace rulesmith
