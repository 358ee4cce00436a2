#pragma once

#include "enumerator/discover/conditions/side_table.h"

// Under a condition, very many terms meet by accident. These functions say which pairs of equal
// sides make a rule that someone would write.

namespace rulesmith {

/// Whether the earlier side `rhs` can stand for `lhs`: it is no worse and has no new variable.
bool can_replace(const Side& rhs, const Side& lhs);

/// Whether the rule from `lhs` to `rhs`, which can replace it, is worth listing. It is if it saves
/// an operator, or gets rid of just the variables `constrained` that its condition speaks of. Any
/// other rule must be general, as a law of distribution is: it has no literal, and neither repeats
/// nor loses a variable.
bool is_worth_listing(const Side& lhs, const Side& rhs, VariableSet constants,
                      VariableSet constrained);

}  // namespace rulesmith
