#pragma once

#include <optional>
#include <string>

#include "enumerator/discover/report/report.h"

// A rule is true in both directions, but a rewriter may be able to use only one of them.

namespace rulesmith::db {

/// `rule` with its sides swapped.
Rule reversed(Rule rule);

/// A subterm of the left side that computes with symbolic constants, such as (bvsub c0 #x01). A
/// rewriter sees only the literal that such a term is folded to, so the left side never matches.
std::optional<TermId> computed_constant_on_left(const TermStore& terms, const Rule& rule);

/// Why no rewriter can apply `rule` from left to right, as a clause for a message, or nothing.
std::optional<std::string> fault_of_direction(const TermStore& terms, const Rule& rule);

}  // namespace rulesmith::db
