#pragma once

#include <optional>
#include <string>

#include "solver/term/rewrite_rule.h"

// The part of RARE that cvc5 compiles, which is less than Rulesmith reads. docs/rules.md lists the
// differences.

namespace rulesmith {

/// Why cvc5 could not read the rule however it were spelled, as a clause for a message, or nothing.
/// The rule must have no unused parameter, and none that its condition defines.
std::optional<std::string> obstacle_for_cvc5(const RewriteRule& rule);

/// The rule as a command on one line that cvc5 compiles. The rule must have no obstacle, and the
/// names of its parameters must be identifiers.
std::string to_cvc5_rare(RewriteRule rule);

}  // namespace rulesmith
