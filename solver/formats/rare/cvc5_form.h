#pragma once

#include "solver/term/rewrite_rule.h"

// The part of RARE that cvc5 compiles, which is less than Rulesmith reads. docs/rules.md lists the
// differences.

namespace rulesmith {

/// Why no spelling of the rule would do for cvc5, as a clause, or nothing. The rule has no unused
/// parameter, and none that its condition defines.
std::optional<std::string> obstacle_for_cvc5(const RewriteRule& rule);

/// A command on one line that means what the rule does. The rule has no obstacle, and the names of
/// its parameters are identifiers.
std::string to_cvc5_rare(RewriteRule rule);

}  // namespace rulesmith
