#pragma once

#include <optional>

#include "solver/term/term_store.h"

namespace rulesmith {

/// Whether two bit-vectors in normal form are equal, if multiplying them out shows that they differ
/// by a constant. Distributivity is out of reach of a SAT solver beyond a few bits. The work is
/// bounded.
std::optional<bool> equal_as_polynomials(const TermStore& terms, TermId a, TermId b);

}  // namespace rulesmith
