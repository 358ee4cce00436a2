#pragma once

#include <optional>

#include "solver/term/op.h"

// The binary bitwise operators, for code that applies them to truth tables as well as to values.

namespace rulesmith {

/// The bitwise `op` applied to two words or two Integers. Empty for any other operator.
template <class Bits>
constexpr std::optional<Bits> combine_bits(Op op, const Bits& a, const Bits& b) {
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

/// Whether `op` is a binary bitwise operator.
constexpr bool combines_bits(Op op) { return combine_bits(op, 0, 0).has_value(); }

}  // namespace rulesmith
