#include "solver/theory/bv/cone.h"

#include <algorithm>
#include <cstdint>

namespace rulesmith {

Cone::Cone(const Gates& circuit, std::span<const Bit> outputs) {
  // By gate of the circuit: zero outside the cone. Inside, it is first a mark and then the slot.
  constexpr uint32_t kMarked = 1;
  std::vector<uint32_t> slots(circuit.size());
  std::vector<uint32_t> members;
  std::vector<Bit> stack(outputs.begin(), outputs.end());
  while (!stack.empty()) {
    const Bit bit = stack.back();
    stack.pop_back();
    if (bit.is_constant() || slots[bit.node()] == kMarked) continue;
    slots[bit.node()] = kMarked;
    members.push_back(bit.node());
    for (const Bit operand : circuit[bit].inputs) stack.push_back(operand);
  }
  std::ranges::sort(members);  // A gate is younger than its operands.

  const auto is_input = [&](uint32_t node) {
    return circuit[Bit(node)].kind == Gates::Kind::Input;
  };
  const auto slot_of = [&](Bit bit) { return Bit(slots[bit.node()], bit.negated()); };
  for (const uint32_t node : members) {
    if (!is_input(node)) continue;
    slots[node] = static_cast<uint32_t>(slot_count());
    inputs.emplace_back(node);
  }
  gates.reserve(members.size() - inputs.size());
  for (const uint32_t node : members) {
    if (is_input(node)) continue;
    Gates::Gate gate = circuit[Bit(node)];
    for (Bit& operand : gate.inputs) operand = slot_of(operand);
    slots[node] = static_cast<uint32_t>(slot_count());
    gates.push_back(gate);
  }
  for (const Bit output : outputs) roots.push_back(slot_of(output));
}

}  // namespace rulesmith
