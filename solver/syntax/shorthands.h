#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "solver/term/term_store.h"

namespace rulesmith {

/// Translates an application that fits no row of the table of operators into a standard term. This
/// covers forms that other solvers accept and published files use, such as `(and)` and `(^ x 3)`,
/// and some indices that are too large for an Operator. `indices` holds the numerals of an operator
/// that is written `(_ name ...)`. Returns nothing for any other form. Throws SortError.
std::optional<TermId> expand_shorthand(TermStore& terms, std::string_view name,
                                       std::span<const Integer> indices, Terms arguments);

}  // namespace rulesmith
