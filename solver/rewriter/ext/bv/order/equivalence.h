#pragma once

#include "solver/term/term_store.h"

namespace rulesmith::ext {

/// Whether two small formulas are shown to be equivalent. `false` shows nothing. Each bit-vector in
/// them has at most 64 bits, and each subterm without a circuit is a bit-vector.
bool are_equivalent(const TermStore& terms, TermId a, TermId b);

}  // namespace rulesmith::ext
