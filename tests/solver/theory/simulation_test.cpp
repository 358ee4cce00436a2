#include "solver/theory/bv/simulation.h"

#include <gtest/gtest.h>

#include "enumerator/terms/sampling/random.h"
#include "solver/theory/bv/cubes.h"

namespace rulesmith::test {
namespace {

/// The value of each gate, where bit i of `point` is the value of the i-th input.
std::vector<bool> gate_values(const Gates& gates, uint64_t point) {
  std::vector<bool> values{true};
  for (uint32_t node = 1; node < gates.size(); ++node) {
    const Gates::Gate& gate = gates[Bit(node)];
    const auto value = [&](size_t i) {
      return values[gate.inputs[i].node()] != gate.inputs[i].negated();
    };
    const std::array<bool, 3> in{value(0), value(1), value(2)};
    switch (gate.kind) {
      case Gates::Kind::Input: values.push_back((point >> (node - 1) & 1) != 0); break;
      case Gates::Kind::And: values.push_back(in[0] && in[1]); break;
      case Gates::Kind::Xor: values.push_back(in[0] != in[1]); break;
      case Gates::Kind::Ite: values.push_back(in[0] ? in[1] : in[2]); break;
      case Gates::Kind::Majority: values.push_back(std::ranges::count(in, true) >= 2); break;
    }
  }
  return values;
}

/// The inputs come first in the result.
std::vector<Bit> random_circuit(Gates& gates, Random& random, size_t inputs) {
  std::vector<Bit> bits(inputs);
  for (Bit& bit : bits) bit = gates.input();
  const auto any = [&] { return bits[random.below(bits.size())].negated_if(random.one_in(2)); };
  for (int i = 0; i < 15; ++i) {
    const std::array in{any(), any(), any(), any(), any(), any()};
    bits.insert(bits.end(),
                {gates.make_and(in[0], in[1]), gates.make_xor(in[2], in[3]),
                 gates.make_ite(in[4], in[5], in[0]), gates.majority(in[1], in[2], in[4])});
  }
  return bits;
}

TEST(Simulation, FindsTheOnlyModelAndNoOther) {
  for (uint64_t seed = 0; seed < 400; ++seed) {
    Random random(seed);
    Meter meter;
    Gates gates(meter);
    const size_t inputs = 1 + seed % 18;
    const std::vector<Bit> bits = random_circuit(gates, random, inputs);

    // Every bit is asked to have its value at one point, which leaves that point alone.
    const std::vector<bool> values = gate_values(gates, random.below(uint64_t{1} << inputs));
    std::vector<Bit> roots;
    roots.reserve(bits.size());
    for (const Bit bit : bits) roots.emplace_back(bit.node(), !values[bit.node()]);
    const auto model = Simulation(Cone(gates, roots)).find_model(meter);
    EXPECT_TRUE(std::ranges::is_permutation(model.value_or(std::vector<Bit>()),
                                            std::span(roots).first(inputs)))
        << seed;

    Bit& changed = roots[inputs + random.below(roots.size() - inputs)];
    changed = ~changed;
    const Simulation refutation(Cone(gates, roots));
    const uint64_t before = meter.steps();
    EXPECT_FALSE(refutation.find_model(meter).has_value()) << seed;
    EXPECT_EQ(meter.steps() - before, refutation.steps()) << seed;
  }
}

TEST(Simulation, CubesCoverAConditionAndFixAWord) {
  constexpr size_t kInputs = 8;
  for (uint64_t seed = 0; seed < 100; ++seed) {
    Meter meter;
    Gates gates(meter);
    Random random(seed);
    const std::vector<Bit> bits = random_circuit(gates, random, kInputs);
    const std::span inputs = std::span(bits).first(kInputs);
    const std::span word = std::span(bits).last(3);
    const Bit condition = bits[random.below(bits.size())];
    const auto cubes = cover_with_cubes(gates, condition, word, inputs, SIZE_MAX, meter).value();

    for (uint64_t point = 0; point < 1U << kInputs; ++point) {
      const std::vector<bool> values = gate_values(gates, point);
      const auto is_true = [&](Bit bit) { return values[bit.node()] != bit.negated(); };
      int holders = 0;
      for (const auto& [cube, value] : cubes) {
        if (!std::ranges::all_of(cube, is_true)) continue;
        ++holders;
        for (size_t i = 0; i < word.size(); ++i)
          ASSERT_EQ(value[i], Bit::constant(is_true(word[i])));
      }
      ASSERT_LE(holders, 1);
      ASSERT_GE(holders, is_true(condition) ? 1 : 0);
    }
    if (cubes.size() > 1) {
      EXPECT_FALSE(cover_with_cubes(gates, condition, word, inputs, cubes.size() - 1, meter));
      EXPECT_FALSE(cover_with_cubes(gates, condition, word, {}, SIZE_MAX, meter));
    }
  }
}

TEST(Simulation, DeclinesManyInputs) {
  Meter meter;
  Gates gates(meter);
  std::vector<Bit> roots(65);
  for (Bit& root : roots) root = gates.input();
  EXPECT_EQ(Simulation(Cone(gates, roots)).steps(), UINT64_MAX);
}

}  // namespace
}  // namespace rulesmith::test
