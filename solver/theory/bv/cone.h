#pragma once

#include <span>
#include <vector>

#include "solver/theory/bv/gates.h"

namespace rulesmith {

/// The part of a circuit that some bits depend on, copied out as a straight-line program.
///
/// Its values live in numbered *slots*: first the constant one, then the inputs, and then the
/// gates, each after its operands. A Bit of a cone names a slot, and not a gate of the circuit.
struct Cone {
  Cone(const Gates& circuit, std::span<const Bit> outputs);

  size_t slot_count() const { return first_gate_slot() + gates.size(); }
  size_t first_gate_slot() const { return 1 + inputs.size(); }

  /// The inputs as bits of the circuit, the oldest first. Input `i` has the slot `1 + i`.
  std::vector<Bit> inputs;
  std::vector<Gates::Gate> gates;
  /// The slot of each of the outputs.
  std::vector<Bit> roots;
};

}  // namespace rulesmith
