#pragma once

#include <vector>

#include "solver/term/rewrite_rule.h"

// Rules that differ from a given one in one place. Most are false, and some only just.

namespace rulesmith::test {

/// With a constant off by one, two operands swapped, or a conjunct dropped.
std::vector<RewriteRule> mutants_of(RewriteRule rule);

/// With an operator replaced by another of its signature, or a parameter by another of its sort.
std::vector<RewriteRule> substitutions_in(RewriteRule rule);

}  // namespace rulesmith::test
