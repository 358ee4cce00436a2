#include "tests/support/floats.h"

#include <bit>
#include <cfenv>
#include <cmath>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "solver/eval/evaluator.h"
#include "solver/syntax/printer.h"
#include "tests/support/oracles.h"
#include "tests/support/random_terms.h"

namespace rulesmith::test {
namespace {

template <class Real>
using EncodingOf = std::conditional_t<std::is_same_v<Real, float>, uint32_t, uint64_t>;
template <class Real>
constexpr FloatFormat kFormatOf = std::is_same_v<Real, float> ? kFloat32 : kFloat64;

template <class Real>
Float float_of(Real number) {
  return {kFormatOf<Real>, Integer::from_unsigned(std::bit_cast<EncodingOf<Real>>(number))};
}

template <class Real>
Real native(const Value& value) {
  return std::bit_cast<Real>(value.encoding().to_unsigned<EncodingOf<Real>>());
}

/// The operands are volatile, so that each operation is done in `direction`.
template <class Real>
std::vector<std::pair<Op, Value>> processor_results(int direction, Values operands) {
  const volatile Real a = native<Real>(operands[0]);
  const volatile Real b = native<Real>(operands[1]);
  const volatile Real c = native<Real>(operands[2]);
  std::vector<std::pair<Op, Value>> results{{Op::FpRem, float_of<Real>(std::remainder(a, b))},
                                            {Op::FpLt, a < b},
                                            {Op::FpLeq, a <= b},
                                            {Op::FpEq, a == b},
                                            {Op::FpIsNormal, std::isnormal(a)}};
  const auto add = [&](Op op, Real result) { results.emplace_back(op, float_of<Real>(result)); };
  std::fesetround(direction);
  add(Op::FpAdd, a + b);
  add(Op::FpSub, a - b);
  add(Op::FpMul, a * b);
  add(Op::FpDiv, a / b);
  add(Op::FpFma, std::fma(a, b, c));
  add(Op::FpSqrt, std::sqrt(a));
  add(Op::FpRoundToIntegral, std::nearbyint(a));
  std::fesetround(FE_TONEAREST);
  return results;
}

constexpr std::array kDirections{
    std::pair(RoundingMode::NearestEven, FE_TONEAREST), std::pair(RoundingMode::Up, FE_UPWARD),
    std::pair(RoundingMode::Down, FE_DOWNWARD), std::pair(RoundingMode::TowardZero, FE_TOWARDZERO)};

template <class Real>
void expect_same_as_processor() {
  TermStore terms;
  RandomTerms random(terms, 1, {});
  const Sort sort = Sort::floating_point(kFormatOf<Real>);
  for (int round = 0; round < 10000; ++round) {
    const std::array operands{random.value(sort), random.value(sort), random.value(sort)};
    const auto [mode, direction] = random.random().pick(kDirections);
    for (const auto& [op, expected] : processor_results<Real>(direction, operands)) {
      std::vector<Value> arguments(operands.begin(), operands.end());
      if (info(op).parameters().starts_with('M')) arguments.insert(arguments.begin(), mode);
      arguments.resize(info(op).parameters().size());
      ASSERT_EQ(to_smtlib(apply_operator(op, arguments)), to_smtlib(expected))
          << text_of(op, arguments);
    }
  }
}

TEST(Floats, AgreeWithTheProcessorOnFloat32) { expect_same_as_processor<float>(); }
TEST(Floats, AgreeWithTheProcessorOnFloat64) { expect_same_as_processor<double>(); }

TEST(Floats, ConvertAsTheProcessorDoes) {
  TermStore terms;
  RandomTerms random(terms, 2, {});
  for (int round = 0; round < 10000; ++round) {
    const auto [mode, direction] = random.random().pick(kDirections);
    const Value wide = random.value(Sort::floating_point(kFloat64));
    const Value bits = random.value(Sort::bit_vector(64));
    const volatile auto number = native<double>(wide);
    const volatile auto integer = bits.encoding().to_unsigned<uint64_t>();

    std::fesetround(direction);
    const volatile auto narrowed = static_cast<float>(number);
    const volatile auto from_signed = static_cast<float>(static_cast<int64_t>(integer));
    const volatile double whole = std::nearbyint(number);
    std::fesetround(FE_TONEAREST);

    const Operator narrowing(Op::ToFp, kFloat32.exponent_bits, kFloat32.precision);
    ASSERT_EQ(apply_operator(narrowing, std::array<Value, 2>{mode, wide}),
              float_of<float>(narrowed));
    ASSERT_EQ(apply_operator(narrowing, std::array<Value, 2>{mode, bits}),
              float_of<float>(from_signed));
    const std::array<Value, 2> arguments{mode, wide};
    const bool fits = whole >= -0x1p31 && whole < 0x1p31;
    ASSERT_EQ(is_open_on({Op::FpToSbv, 32}, arguments), !fits) << to_smtlib(wide);
    if (!fits) continue;
    ASSERT_EQ(apply_operator({Op::FpToSbv, 32}, arguments),
              BitVector(32, static_cast<int64_t>(whole)));
  }
}

/// Z3 folds `fp.fma` wrongly in tiny formats: 10 * -0.5 - 1 is not -6 there. So it is asked for the
/// product and the sum in Float64, where they are exact, and then to round once.
std::string text_for_z3(Operator head, Values arguments) {
  if (head.op != Op::FpFma) return text_of(head, arguments);
  const auto wide = [&](size_t i) {
    return "((_ to_fp 11 53) RNE " + to_smtlib(arguments[i]) + ')';
  };
  return fmt::format("((_ to_fp 3 3) {0} (fp.add {0} (fp.mul {0} {1} {2}) {3}))",
                     to_smtlib(arguments[0]), wide(1), wide(2), wide(3));
}

TEST(Floats, AgreeWithZ3OnEveryOperatorAndModeOfATinyFormat) {
  const Sort sort = Sort::floating_point({3, 3});
  for (const FloatSignature& signature : float_signatures(sort.format())) {
    std::string script;
    size_t count = 0;
    for_each_input(signature.arguments, 4000, [&](Values arguments) {
      if (is_open_on(signature.head, arguments)) return;
      script += fmt::format("(simplify (= {} {}))\n", text_for_z3(signature.head, arguments),
                            to_smtlib(apply_operator(signature.head, arguments)));
      ++count;
    });
    const std::vector<std::string> questions = lines_of(script);
    const std::vector<std::string> answers = lines_of(run({"z3", "-in"}, script).out);
    ASSERT_EQ(answers.size(), count) << answers.front();
    for (size_t i = 0; i < count; ++i) ASSERT_EQ(answers[i], "true") << questions[i];
  }
}

TEST(Floats, EachValueHasOneNumber) {
  const Sort sort = Sort::floating_point({2, 3});
  ASSERT_EQ(sort.cardinality(), 27);
  std::set<Value> seen;
  for (uint64_t number = 0; number < sort.cardinality(); ++number)
    seen.insert(Value::numbered(sort, number));
  EXPECT_EQ(seen.size(), 27);
}

TEST(Floats, ComputeWithHugeExponentsAndLongSignificands) {
  constexpr RoundingMode kMode = RoundingMode::NearestEven;
  for (const FloatFormat format : {FloatFormat{60, 7}, FloatFormat{4, 300}}) {
    const Float least = Float::of_rank(format, 1);
    const Float largest = Float::largest(format);
    EXPECT_EQ(apply_operator(Op::FpAdd, std::array<Value, 3>{RoundingMode::Up, largest, least}),
              Float::infinity(format));
    EXPECT_EQ(apply_operator(Op::FpDiv, std::array<Value, 3>{kMode, least, largest}),
              Float::zero(format));
    EXPECT_EQ(apply_operator(Op::FpRem, std::array<Value, 2>{largest, least}), Float::zero(format));
    EXPECT_EQ(apply_operator(Op::FpDiv, std::array<Value, 3>{kMode, largest, largest}),
              Float::rounded(format, kMode, 1));
  }
  const Value huge = Float::largest({60, 7});
  EXPECT_THROW(apply_operator(Op::FpToReal, {&huge, 1}), Unevaluable);
}

}  // namespace
}  // namespace rulesmith::test
