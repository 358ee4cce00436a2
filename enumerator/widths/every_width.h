#pragma once

#include "enumerator/widths/resize.h"

// Arguments that a resizable equation holds at every width. Nothing in them depends on the width
// that it is written in, beyond how its constants are read. False means only that there is none.

namespace rulesmith {

/// By the laws of a commutative ring and of the bitwise operators.
bool holds_by_ring_form(const TermStore& terms, Equation equation);

/// By an automaton that reads sums, bitwise operators and comparisons a bit at a time.
bool holds_by_automaton(const TermStore& terms, Equation equation);

inline bool holds_at_every_width(const TermStore& terms, Equation equation) {
  return holds_by_ring_form(terms, equation) || holds_by_automaton(terms, equation);
}

/// What the bitwise `op` makes of two words. Empty for any other operator.
constexpr std::optional<uint64_t> combine_bits(Op op, uint64_t a, uint64_t b) {
  switch (op) {
    case Op::BvAnd: return a & b;
    case Op::BvOr: return a | b;
    case Op::BvXor: return a ^ b;
    case Op::BvNand: return ~(a & b);
    case Op::BvNor: return ~(a | b);
    case Op::BvXnor: return ~(a ^ b);
    default: return std::nullopt;
  }
}

constexpr bool combines_bits(Op op) { return combine_bits(op, 0, 0).has_value(); }

}  // namespace rulesmith
