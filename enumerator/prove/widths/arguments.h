#pragma once

#include <cstdint>
#include <optional>

#include "enumerator/prove/decide.h"
#include "enumerator/prove/widths/word_claim.h"

// The single arguments that a claim about words holds, each in a file of its own. A negative
// result means only that no proof was found.

namespace rulesmith {

/// By the laws of a commutative ring and of the bitwise operators.
bool holds_by_ring_form(Words& words, Equation equation);

/// By an automaton that reads sums, bitwise operators and comparisons a bit at a time.
bool holds_by_automaton(Words& words, const WordClaim& claim);

/// By the solver, on integers and their bits, within `most_steps` of the budget. Returns
/// Method::Integers or Method::BitByBit, for the lemmas that it took. Throws Stopped.
std::optional<Method> prove_on_integers(Words& words, const WordClaim& claim, ProofBudget& budget,
                                        uint64_t most_steps);

}  // namespace rulesmith
