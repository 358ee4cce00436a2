#pragma once

#include <vector>

#include "solver/term/term_store.h"

// The literals of a fragment, and those that a cheaper term may need.

namespace rulesmith::improve {

/// The distinct literals of `term` other than true and false, in the order in which they occur.
std::vector<TermId> literals_of(const TermStore& terms, TermId term);

/// Whether `literal` is 0, 1, -1, the empty string, true or false. A rule is often about just
/// these.
bool is_special(const TermStore& terms, TermId literal);

/// The small terms over `operands` that a rewriter might compute for a right side, such as the sum
/// of two, the simplest first. The list depends only on the sorts of `operands`.
std::vector<TermId> folds_of(TermStore& terms, Terms operands);

}  // namespace rulesmith::improve
