#pragma once

#include "solver/syntax/source.h"
#include "solver/term/rewrite_rule.h"

// RARE, the rule language of cvc5. docs/rules.md describes it.

namespace rulesmith {

/// A rule with an operator or a sort that Rulesmith lacks is returned with that mark. Throws
/// InputError.
std::vector<RewriteRule> read_rare(const Source& source);

/// A command on one line, with its macros and its context written out.
std::string to_rare(const RewriteRule& rule);
std::string to_rare(const RewriteRule& rule, const Pattern& part);

}  // namespace rulesmith
