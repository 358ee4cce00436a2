#include "solver/theory/bv/simulation.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <span>

// Implements Simulation.

namespace rulesmith {
namespace {

/// Evaluating this many gates on a block takes about as long as a step of the search.
constexpr uint64_t kEvaluationsPerStep = 16;

uint64_t ones_if(bool condition) { return condition ? UINT64_MAX : 0; }

/// Bit `i` of each of the 64 positions that the word at `place` in a block holds.
uint64_t bit_of_positions(size_t i, size_t place) {
  constexpr std::array<uint64_t, 6> kWithinWord{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                                0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                                0xffff0000ffff0000, 0xffffffff00000000};
  if (i < kWithinWord.size()) return kWithinWord[i];
  return ones_if((place >> (i - kWithinWord.size()) & 1) != 0);
}

/// The support of each slot of `cone`. It has bit `i` if the slot depends on the input `order[i]`.
std::vector<uint64_t> supports_of(const Cone& cone, std::span<const size_t> order) {
  std::vector<uint64_t> supports(cone.first_gate_slot());
  for (size_t i = 0; i < order.size(); ++i) supports[1 + order[i]] = uint64_t{1} << i;
  for (const Gates::Gate& gate : cone.gates) {
    const auto [a, b, c] = gate.inputs;
    supports.push_back(supports[a.node()] | supports[b.node()] | supports[c.node()]);
  }
  return supports;
}

/// Puts first the inputs that the most gates depend on.
void sort_by_dependants(const Cone& cone, std::vector<size_t>& order) {
  std::vector<size_t> dependants(order.size());
  for (const uint64_t support : supports_of(cone, order)) {
    for (size_t i = 0; i < order.size(); ++i) dependants[order[i]] += support >> i & 1;
  }
  std::ranges::stable_sort(order, std::greater(), [&](size_t input) { return dependants[input]; });
}

}  // namespace

Simulation::Simulation(const Cone& cone) {
  if (cone.inputs.size() > kMostInputs) return;
  compile(cone);

  // The lowest digit is the highest to change in half of the counts, the next in a quarter, etc.
  const size_t digits = first_affected_.size();
  double evaluations = static_cast<double>(program_.size() + roots_.size());
  for (size_t digit = 0; digit < digits; ++digit) {
    const size_t affected = program_.size() - first_affected_[digit] + roots_.size();
    evaluations += static_cast<double>(affected << (digits - 1 - digit));
  }
  steps_ = static_cast<uint64_t>(evaluations / kEvaluationsPerStep);
}

/// Orders the inputs and the gates of `cone`, and numbers their slots anew.
void Simulation::compile(const Cone& cone) {
  std::vector<size_t> order(cone.inputs.size());
  std::iota(order.begin(), order.end(), 0);
  const size_t digits = order.size() - std::min(order.size(), kBlockInputs);
  if (digits > 0) sort_by_dependants(cone, order);
  std::reverse(order.end() - static_cast<ptrdiff_t>(digits), order.end());
  const std::vector<uint64_t> supports = supports_of(cone, order);

  // A gate's lowest digit is no higher than those of its operands, so these still come first.
  // A gate that depends on no digit gets 64, and so comes before all that do.
  const auto lowest_digit = [&](size_t slot) {
    return static_cast<size_t>(std::countr_zero(supports[slot] >> kBlockInputs));
  };
  std::vector<size_t> gates(cone.gates.size());
  std::iota(gates.begin(), gates.end(), cone.first_gate_slot());
  if (digits > 0) std::ranges::stable_sort(gates, std::greater(), lowest_digit);
  for (size_t digit = 0; digit < digits; ++digit) {
    const auto first = std::ranges::lower_bound(gates, digit, std::greater(), lowest_digit);
    first_affected_.push_back(static_cast<size_t>(first - gates.begin()));
  }

  std::vector<uint32_t> new_slots(cone.slot_count());
  const auto renumbered = [&](Bit bit) { return Bit(new_slots[bit.node()], bit.negated()); };
  for (const size_t input : order) {
    inputs_.push_back(cone.inputs[input]);
    new_slots[1 + input] = static_cast<uint32_t>(inputs_.size());
  }
  for (const size_t slot : gates) {
    Gates::Gate gate = cone.gates[slot - cone.first_gate_slot()];
    for (Bit& operand : gate.inputs) operand = renumbered(operand);
    program_.push_back(gate);
    new_slots[slot] = static_cast<uint32_t>(inputs_.size() + program_.size());
  }
  for (const Bit root : cone.roots) roots_.push_back(renumbered(root));
}

/// Evaluates the gates from `first` on.
void Simulation::evaluate(size_t first, std::vector<Block>& slots) const {
  for (size_t i = first; i < program_.size(); ++i) {
    const std::array<Bit, 3> operands = program_[i].inputs;
    const auto compute = [&](auto gate) {
      const auto word = [&](size_t operand, size_t place) {
        return slots[operands[operand].node()][place] ^ ones_if(operands[operand].negated());
      };
      Block result;
      for (size_t k = 0; k < result.size(); ++k)
        result[k] = gate(word(0, k), word(1, k), word(2, k));
      slots[1 + inputs_.size() + i] = result;
    };
    using Word = uint64_t;
    switch (program_[i].kind) {
      case Gates::Kind::Input: std::abort();  // The program has no inputs.
      case Gates::Kind::And: compute([](Word a, Word b, Word) { return a & b; }); break;
      case Gates::Kind::Xor: compute([](Word a, Word b, Word) { return a ^ b; }); break;
      case Gates::Kind::Ite:
        compute([](Word a, Word b, Word c) { return (a & b) | (~a & c); });
        break;
      case Gates::Kind::Majority:
        compute([](Word a, Word b, Word c) { return (a & b) | (c & (a | b)); });
        break;
    }
  }
}

/// The first position in the block at which all roots are true.
std::optional<size_t> Simulation::satisfying_position(const std::vector<Block>& slots) const {
  Block all = slots[0];
  for (const Bit root : roots_) {
    for (size_t k = 0; k < all.size(); ++k)
      all[k] &= slots[root.node()][k] ^ ones_if(root.negated());
  }
  for (size_t k = 0; k < all.size(); ++k) {
    if (all[k] != 0) return 64 * k + static_cast<size_t>(std::countr_zero(all[k]));
  }
  return std::nullopt;
}

std::optional<std::vector<Bit>> Simulation::find_model(Meter& meter) const {
  assert(steps_ != UINT64_MAX);
  std::vector<Block> slots(1 + inputs_.size() + program_.size());
  slots[0].fill(UINT64_MAX);
  for (size_t i = 0; i < std::min(inputs_.size(), kBlockInputs); ++i) {
    for (size_t k = 0; k < slots[1 + i].size(); ++k) slots[1 + i][k] = bit_of_positions(i, k);
  }

  uint64_t evaluations = 0;
  for (uint64_t count = 0; count < uint64_t{1} << first_affected_.size(); ++count) {
    size_t first = 0;
    if (count > 0) {
      const auto highest_changed = static_cast<size_t>(std::countr_zero(count));
      for (size_t digit = 0; digit <= highest_changed; ++digit)
        slots[1 + kBlockInputs + digit].fill(ones_if(digit == highest_changed));
      first = first_affected_[highest_changed];
    }
    evaluate(first, slots);
    evaluations += program_.size() - first + roots_.size();
    meter.tick(evaluations / kEvaluationsPerStep);
    evaluations %= kEvaluationsPerStep;

    const std::optional<size_t> position = satisfying_position(slots);
    if (!position) continue;
    const uint64_t values = count << kBlockInputs | *position;
    std::vector<Bit> model = inputs_;
    for (size_t i = 0; i < model.size(); ++i)
      model[i] = model[i].negated_if((values >> i & 1) == 0);
    return model;
  }
  return std::nullopt;
}

}  // namespace rulesmith
