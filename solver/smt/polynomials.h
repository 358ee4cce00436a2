#pragma once

#include <optional>

#include "solver/term/term_store.h"

namespace rulesmith {

/// Multiplies out two bit-vector terms of one width, which are in normal form. If their difference
/// is a constant, returns whether they are equal; otherwise returns nothing. This settles instances
/// of distributivity, which a SAT solver cannot prove beyond a few bits. The work is bounded.
std::optional<bool> equal_as_polynomials(const TermStore& terms, TermId a, TermId b);

}  // namespace rulesmith
