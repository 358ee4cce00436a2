#pragma once

#include <cstdint>
#include <optional>

#include "enumerator/prove/decide.h"

namespace rulesmith {

/// Proves a claim at every width, and returns the costliest argument that it needed. The claim
/// either has words (see words.h), or is resizable and then stands for all that `resize` makes of
/// it. The solver gets up to `most_steps` of the budget. With none, only the arguments that need no
/// solver are tried. Throws Stopped.
std::optional<Method> prove_at_every_width(TermStore& terms, const Claim& claim,
                                           ProofBudget& budget, uint64_t most_steps);

}  // namespace rulesmith
