#pragma once

#include "solver/rewriter/normaliser.h"

namespace rulesmith {

/// Removes the operators that no theory handles itself. Such a term stays, as if it were a
/// variable, and valid facts pin it down: for term if-then-else, `div`, `mod`, `abs`, `to_int`, the
/// conversions of bit-vectors, and what a write leaves at its own index.
void add_defining_facts(Normaliser& normaliser, TermId term, std::vector<TermId>& facts);

}  // namespace rulesmith
