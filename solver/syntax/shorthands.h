#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "solver/term/term_store.h"

namespace rulesmith {

/// What an application means that the table of operators has no row for: a form that other solvers
/// accept and published files use, or an index too large for an Operator. `indices` are those of
/// `(_ name ...)`. Empty if it is no such form. Throws SortError.
std::optional<TermId> expand_shorthand(TermStore& terms, std::string_view name,
                                       std::span<const Integer> indices, Terms arguments);

}  // namespace rulesmith
