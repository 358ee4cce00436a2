#include "solver/theory/bv/simulation.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

// Implements Simulation.

namespace rulesmith {
namespace {

/// Evaluating this many gates on a block takes about as long as a step of the search.
constexpr uint64_t kEvaluationsPerStep = 16;

uint64_t ones_if(bool condition) { return condition ? UINT64_MAX : 0; }

}  // namespace

Simulation::Simulation(const Gates& gates, std::span<const Bit> roots) {
  std::vector<Bit> cone;
  absl::flat_hash_set<uint32_t> seen{kOne.node()};
  std::vector<Bit> stack(roots.begin(), roots.end());
  while (!stack.empty()) {
    const Bit gate(stack.back().node());
    stack.pop_back();
    const bool is_new = seen.insert(gate.node()).second;
    if (!is_new) continue;
    if (gates[gate].kind == Gates::Kind::Input) {
      inputs_.push_back(gate);
      if (inputs_.size() > kMostInputs) return;
    } else {
      cone.push_back(gate);
      stack.insert(stack.end(), gates[gate].inputs.begin(), gates[gate].inputs.end());
    }
  }
  std::ranges::sort(cone);  // A gate is younger than its operands.
  compile(gates, roots, std::move(cone));

  // The lowest digit is the highest to change in half of the counts, the next in a quarter, etc.
  const size_t digits = first_affected_.size();
  double evaluations = static_cast<double>(program_.size() + roots_.size());
  for (size_t digit = 0; digit < digits; ++digit) {
    const size_t affected = program_.size() - first_affected_[digit] + roots_.size();
    evaluations += static_cast<double>(affected << (digits - 1 - digit));
  }
  steps_ = static_cast<uint64_t>(evaluations / kEvaluationsPerStep);
}

/// Orders the inputs and the gates of `cone`, and numbers their slots.
void Simulation::compile(const Gates& gates, std::span<const Bit> roots, std::vector<Bit> cone) {
  // The support of a gate has a bit for each input that the gate depends on.
  absl::flat_hash_map<uint32_t, uint64_t> supports;
  const auto find_supports = [&] {
    supports = {{kOne.node(), 0}};
    for (size_t i = 0; i < inputs_.size(); ++i) supports[inputs_[i].node()] = uint64_t{1} << i;
    for (const Bit gate : cone) {
      uint64_t support = 0;
      for (const Bit operand : gates[gate].inputs) support |= supports.at(operand.node());
      supports[gate.node()] = support;
    }
  };
  find_supports();
  std::array<size_t, kMostInputs> dependants{};
  for (const auto& [gate, support] : supports) {
    for (size_t i = 0; i < inputs_.size(); ++i) dependants[i] += support >> i & 1;
  }
  std::ranges::stable_sort(inputs_, std::greater(), [&](Bit input) {
    return dependants[static_cast<size_t>(std::countr_zero(supports.at(input.node())))];
  });
  const size_t digits = inputs_.size() - std::min(inputs_.size(), kBlockInputs);
  std::reverse(inputs_.end() - static_cast<ptrdiff_t>(digits), inputs_.end());
  find_supports();

  // A gate's lowest digit is no higher than those of its operands, so these still come first.
  const auto lowest_digit = [&](Bit gate) {
    return static_cast<size_t>(std::countr_zero(supports.at(gate.node()) >> kBlockInputs));
  };
  std::ranges::stable_sort(cone, std::greater(), lowest_digit);
  for (size_t digit = 0; digit < digits; ++digit) {
    const auto first = std::ranges::lower_bound(cone, digit, std::greater(), lowest_digit);
    first_affected_.push_back(static_cast<size_t>(first - cone.begin()));
  }

  absl::flat_hash_map<uint32_t, uint32_t> slots{{kOne.node(), 0}};
  const auto slot_of = [&](Bit bit) { return Bit(slots.at(bit.node()), bit.negated()); };
  for (const Bit input : inputs_) slots.emplace(input.node(), slots.size());
  for (const Bit gate : cone) {
    const auto [a, b, c] = gates[gate].inputs;
    program_.push_back({gates[gate].kind, {slot_of(a), slot_of(b), slot_of(c)}});
    slots.emplace(gate.node(), slots.size());
  }
  for (const Bit root : roots) roots_.push_back(slot_of(root));
}

/// Runs the instructions from `first` on.
void Simulation::evaluate(size_t first, std::vector<Block>& slots) const {
  for (size_t i = first; i < program_.size(); ++i) {
    const std::array<Bit, 3> operands = program_[i].operands;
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
      case Gates::Kind::Input: std::abort();  // An input is no instruction.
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
    for (size_t position = 0; position < kBlockSize; ++position)
      slots[1 + i][position / 64] |= uint64_t{position >> i & 1} << position % 64;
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
