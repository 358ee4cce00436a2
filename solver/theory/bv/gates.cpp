#include "solver/theory/bv/gates.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>

// Implements Gates. Inputs are put in a canonical order, and negations are moved to the output
// where the kind of gate allows it, so that more gates are shared.

namespace rulesmith {

Bit Gates::input() {
  meter_.tick();
  gates_.push_back({Kind::Input});
  return Bit(static_cast<uint32_t>(gates_.size() - 1));
}

/// Returns the gate with exactly these inputs, and adds it if it is new.
Bit Gates::make(Kind kind, Bit a, Bit b, Bit c) {
  assert(kind != Kind::Input);
  meter_.tick();
  const std::pair key{uint64_t{a.code()} << 32 | b.code(),
                      uint64_t{c.code()} << 8 | static_cast<uint64_t>(kind)};
  const auto [found, is_new] = shared_.try_emplace(key, static_cast<uint32_t>(gates_.size()));
  if (is_new) {
    gates_.push_back({kind, 0, {a, b, c}});
    for (const Bit read : {a, b, c}) {
      uint8_t& readers = gates_[read.node()].readers;
      if (readers < 2) ++readers;
    }
  }
  return found->second;
}

/// Simplifies the conjunction of `a` and `b` if `a` is an And gate, possibly negated, that has `b`
/// or its negation as an input. For example, (x & y) & ~x is false. These rules never add a gate
/// (Brummayer and Biere, "Local Two-Level And-Inverter Graph Minimization without Blowup", 2006).
std::optional<Bit> Gates::simplify_with_input(Bit a, Bit b) const {
  const Gate gate = (*this)[a];
  if (gate.kind != Kind::And) return std::nullopt;
  for (size_t i = 0; i < 2; ++i) {
    if (gate.inputs[i] == ~b) return a.negated() ? b : kZero;
    if (gate.inputs[i] == b && !a.negated()) return a;
  }
  return std::nullopt;
}

Bit Gates::make_and(Bit a, Bit b) {
  if (b < a) std::swap(a, b);
  if (a == kOne || a == b) return b;
  if (a == kZero || a == ~b) return kZero;
  if (const std::optional<Bit> simpler = simplify_with_input(b, a)) return *simpler;
  return make(Kind::And, a, b);
}

Bit Gates::make_xor(Bit a, Bit b) {
  const bool flipped = a.negated() != b.negated();
  const Bit first(std::min(a.node(), b.node()));
  const Bit second(std::max(a.node(), b.node()));
  if (first == second) return Bit::constant(flipped);
  if (first == kOne) return second.negated_if(!flipped);

  // x ^ (x ^ y) is y.
  const Gate& inner = (*this)[second];
  if (inner.kind == Kind::Xor && (inner.inputs[0] == first || inner.inputs[1] == first)) {
    return inner.inputs[inner.inputs[0] == first ? 1 : 0].negated_if(flipped);
  }
  return make(Kind::Xor, first, second).negated_if(flipped);
}

Bit Gates::make_ite(Bit condition, Bit then, Bit otherwise) {
  if (condition.negated()) return make_ite(~condition, otherwise, then);
  if (condition == kOne || then == otherwise) return then;
  if (then == kOne || then == condition) return make_or(condition, otherwise);
  if (then == kZero || then == ~condition) return make_and(~condition, otherwise);
  if (otherwise == kZero || otherwise == condition) return make_and(condition, then);
  if (otherwise == kOne || otherwise == ~condition) return make_or(~condition, then);
  if (then == ~otherwise) return make_xor(condition, otherwise);
  const bool flipped = then.negated();
  return make(Kind::Ite, condition, then.negated_if(flipped), otherwise.negated_if(flipped))
      .negated_if(flipped);
}

Bit Gates::majority(Bit a, Bit b, Bit c) {
  std::array inputs{a, b, c};
  std::ranges::sort(inputs);
  const auto [low, middle, high] = inputs;
  if (low.node() == middle.node()) return low == middle ? low : high;
  if (middle.node() == high.node()) return middle == high ? middle : low;
  if (low.is_constant()) return low == kOne ? make_or(middle, high) : make_and(middle, high);
  const bool flipped = low.negated();
  return make(Kind::Majority, low.negated_if(flipped), middle.negated_if(flipped),
              high.negated_if(flipped))
      .negated_if(flipped);
}

}  // namespace rulesmith
