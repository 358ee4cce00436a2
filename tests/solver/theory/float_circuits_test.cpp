#include "solver/theory/floats/float_circuits.h"

#include <gmock/gmock.h>

#include "solver/syntax/printer.h"
#include "solver/term/sort_rules.h"
#include "tests/support/floats.h"

namespace rulesmith::test {
namespace {

/// Gates on constants are constants, so a circuit on them is its own result.
void expect_circuits_to_evaluate(FloatFormat format, uint64_t most_inputs) {
  Meter meter;
  Gates gates(meter);
  Circuits words(gates);
  FloatCircuits circuits(gates, words);
  for (const auto& [head, sorts] : float_signatures(format)) {
    const Op op = head.op;
    if (op == Op::FpSub || op == Op::FpGt || op == Op::FpGeq || op == Op::FpToReal) continue;

    // Open results have all bits set, except that the extremum of -0 with +0 is +0.
    const Sort result = result_sort(head, sorts);
    const Bits open = is_extremum(op) ? Bits{kOne, kZero} : Bits(result.encoding_width(), kOne);
    const OpenResults open_results = [&](Operator /*head*/, Values arguments, Sort sort) {
      return is_extremum(op) ? arguments[1] : Value::of_encoding(sort, -1);
    };

    const Operator applied = head;
    for_each_input(sorts, op == Op::FpRem ? most_inputs / 4 : most_inputs, [&](Values arguments) {
      std::vector<Bits> bits;
      std::vector<FloatCircuits::Operand> operands;
      bits.reserve(arguments.size());
      for (const Value& argument : arguments)
        operands.push_back({argument.sort(), &bits.emplace_back(Circuits::constant(argument))});
      const Bits circuit = circuits.apply(applied, operands, open);
      const Value found =
          Value::of_encoding(result, number_of(circuit, [](Bit bit) { return bit == kOne; }));
      if (testing::Test::HasFailure() || found == apply_operator(applied, arguments, open_results))
        return;
      ADD_FAILURE() << text_of(applied, arguments) << " gives " << to_smtlib(found);
    });
  }
  EXPECT_EQ(gates.size(), 1);
}

TEST(FloatCircuits, AgreeWithTheEvaluatorOnAllInputsOfTinyFormats) {
  for (const FloatFormat format : {FloatFormat{2, 2}, {2, 3}, {3, 2}, {3, 3}, {2, 4}, {4, 2}})
    expect_circuits_to_evaluate(format, 20000);
}

TEST(FloatCircuits, AgreeWithTheEvaluatorOnLargerFormats) {
  for (const FloatFormat format : {FloatFormat{3, 5}, {2, 13}, {12, 3}, kFloat16, kFloat32})
    expect_circuits_to_evaluate(format, 2000);
  for (const FloatFormat format : {kFloat64, kFloat128}) expect_circuits_to_evaluate(format, 200);
}

}  // namespace
}  // namespace rulesmith::test
