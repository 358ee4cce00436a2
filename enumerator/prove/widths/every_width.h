#pragma once

#include "enumerator/prove/widths/resize.h"

// Arguments that a resizable equation holds at every width. Nothing in them depends on the width
// that it is written in, beyond how its constants are read. A result of false means only that no
// proof was found.

namespace rulesmith {

/// By the laws of a commutative ring and of the bitwise operators.
bool holds_by_ring_form(const TermStore& terms, Equation equation);

/// By an automaton that reads sums, bitwise operators and comparisons a bit at a time.
bool holds_by_automaton(const TermStore& terms, Equation equation);

inline bool holds_at_every_width(const TermStore& terms, Equation equation) {
  return holds_by_ring_form(terms, equation) || holds_by_automaton(terms, equation);
}

/// Whether `claim` holds at every width that `resize` takes it to. Unlike `as_equation` of it, the
/// claim may have literals that stand for the width.
bool holds_at_every_width(TermStore& terms, const Claim& claim);

}  // namespace rulesmith
