#pragma once

#include <optional>
#include <span>
#include <string>

#include "solver/syntax/source.h"
#include "solver/term/rewrite_rule.h"

// The part of RARE that cvc5 compiles, which is less than Rulesmith reads. docs/rules.md lists the
// differences.

namespace rulesmith {

/// Why cvc5 could not read the rule however it were spelled, as a clause for a message, or nothing.
/// The rule must have no unused parameter, and none that its condition defines.
std::optional<std::string> obstacle_for_cvc5(const RewriteRule& rule);

/// The rule as a command on one line that cvc5 compiles. The rule must have no obstacle, and the
/// names of its parameters must be identifiers.
///
/// cvc5 has no `:const`. If the rule has such parameters, a comment on the line above names them.
std::string to_cvc5_rare(RewriteRule rule);

/// Marks as `:const` the parameters that such comments name. `rules` were read from `source`, and
/// are in its order. Throws InputError.
void read_constant_comments(const Source& source, std::span<RewriteRule> rules);

}  // namespace rulesmith
