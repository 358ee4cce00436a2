#include "solver/theory/bv/cubes.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <utility>

#include "solver/theory/bv/cone.h"

// A breadth-first search over the inputs, pruned by ternary simulation: a gate whose operands are
// 0, 1 or unknown is 0, 1 or unknown itself. The low bits of sums and products depend only on the
// low bits of their operands. So if those come first, an equation such as x * x = 9 keeps only a
// few cubes alive at each bit, as in Hensel's lifting. A SAT solver finds the same solutions, but
// it propagates through the whole multiplier for one assignment at a time, and this does so for 64.

namespace rulesmith {
namespace {

/// The values of one gate on up to 64 cubes. Where neither mask has a bit, the value is unknown.
struct Ternary {
  uint64_t ones = 0;
  uint64_t zeros = 0;
};

constexpr size_t kCubesAtOnce = 64;

Ternary apply_gate(Gates::Kind kind, Ternary a, Ternary b, Ternary c) {
  const auto two_of = [](uint64_t x, uint64_t y, uint64_t z) { return (x & y) | (z & (x | y)); };
  const auto chosen = [&](uint64_t then, uint64_t otherwise) {
    return (a.ones & then) | (a.zeros & otherwise) | (then & otherwise);
  };
  switch (kind) {
    case Gates::Kind::Input: break;
    case Gates::Kind::And: return {a.ones & b.ones, a.zeros | b.zeros};
    case Gates::Kind::Xor:
      return {(a.ones & b.zeros) | (a.zeros & b.ones), (a.ones & b.ones) | (a.zeros & b.zeros)};
    case Gates::Kind::Ite: return {chosen(b.ones, c.ones), chosen(b.zeros, c.zeros)};
    case Gates::Kind::Majority:
      return {two_of(a.ones, b.ones, c.ones), two_of(a.zeros, b.zeros, c.zeros)};
  }
  std::abort();
}

/// Evaluates a cone on cubes whose bits are slots of that cone.
class TernarySimulation {
 public:
  explicit TernarySimulation(const Cone& cone) : cone_(cone), slots_(cone.slot_count()) {
    slots_[0].ones = UINT64_MAX;
  }

  void run(std::span<const Cube> cubes) {
    assert(cubes.size() <= kCubesAtOnce);
    std::fill_n(slots_.begin() + 1, cone_.inputs.size(), Ternary());
    for (size_t i = 0; i < cubes.size(); ++i) {
      for (const Bit input : cubes[i]) {
        Ternary& slot = slots_[input.node()];
        (input.negated() ? slot.zeros : slot.ones) |= uint64_t{1} << i;
      }
    }
    for (size_t i = 0; i < cone_.gates.size(); ++i) {
      const auto [a, b, c] = cone_.gates[i].inputs;
      slots_[cone_.first_gate_slot() + i] =
          apply_gate(cone_.gates[i].kind, value(a), value(b), value(c));
    }
  }

  bool is_false(Bit bit, size_t cube) const { return (value(bit).zeros >> cube & 1) != 0; }
  /// The value of `word` on one of the cubes, unless it is unknown there.
  std::optional<std::vector<Bit>> constant(std::span<const Bit> word, size_t cube) const {
    const auto is_known = [&](Bit bit) { return is_false(bit, cube) || is_false(~bit, cube); };
    if (!std::ranges::all_of(word, is_known)) return std::nullopt;
    std::vector<Bit> bits;
    bits.reserve(word.size());
    for (const Bit bit : word) bits.push_back(Bit::constant(!is_false(bit, cube)));
    return bits;
  }

 private:
  Ternary value(Bit bit) const {
    const Ternary slot = slots_[bit.node()];
    return bit.negated() ? Ternary{slot.zeros, slot.ones} : slot;
  }

  const Cone& cone_;
  std::vector<Ternary> slots_;
};

/// Each of `cubes` twice: with `input` false, and with it true.
std::vector<Cube> branch_on(Bit input, std::vector<Cube> cubes) {
  std::vector<Cube> halves;
  halves.reserve(2 * cubes.size());
  for (Cube& cube : cubes) {
    cube.push_back(~input);
    halves.push_back(cube);
    cube.back() = input;
    halves.push_back(std::move(cube));
  }
  return halves;
}

}  // namespace

std::optional<std::vector<CubeValue>> cover_with_cubes(const Gates& gates, Bit condition,
                                                       std::span<const Bit> word,
                                                       std::span<const Bit> order, size_t most,
                                                       Meter& meter) {
  constexpr uint64_t kGatesPerStep = 16;
  std::vector<Bit> outputs(word.begin(), word.end());
  outputs.push_back(condition);
  const Cone cone(gates, outputs);
  TernarySimulation simulation(cone);
  std::vector<CubeValue> finished;

  // Drops the cubes that violate the condition, and returns those on which the word is unknown.
  const auto sift = [&](std::vector<Cube> cubes) {
    std::vector<Cube> open;
    for (size_t i = 0; i < cubes.size(); ++i) {
      const size_t lane = i % kCubesAtOnce;
      if (lane == 0) {
        const size_t count = std::min(kCubesAtOnce, cubes.size() - i);
        meter.tick(count + cone.gates.size() / kGatesPerStep);
        simulation.run(std::span(cubes).subspan(i, count));
      }
      if (simulation.is_false(cone.roots.back(), lane)) continue;
      if (auto value = simulation.constant(std::span(cone.roots).first(word.size()), lane)) {
        finished.push_back({std::move(cubes[i]), std::move(*value)});
      } else {
        open.push_back(std::move(cubes[i]));
      }
    }
    return open;
  };

  const std::vector<Bit> deciding = Cone(gates, word).inputs;
  std::vector<Cube> open = sift({Cube()});
  for (const Bit input : order) {
    if (!std::ranges::binary_search(deciding, input)) continue;
    const auto place = std::ranges::lower_bound(cone.inputs, input) - cone.inputs.begin();
    open = sift(branch_on(Bit(1 + static_cast<uint32_t>(place)), std::move(open)));
    if (finished.size() + open.size() > most) return std::nullopt;
  }
  if (!open.empty()) return std::nullopt;

  for (CubeValue& each : finished) {
    for (Bit& bit : each.cube) bit = cone.inputs[bit.node() - 1].negated_if(bit.negated());
  }
  return finished;
}

}  // namespace rulesmith
