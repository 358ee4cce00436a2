#include "enumerator/prove/stages/shift_cases.h"

#include <array>
#include <set>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "enumerator/prove/counterexample.h"
#include "enumerator/prove/shifts/miter.h"
#include "enumerator/prove/shifts/shift_case.h"
#include "enumerator/prove/stages/all_inputs.h"
#include "enumerator/terms/sampling/random.h"
#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

/// Claims over two variables, whose sides are shifts and have much in common.
class ShiftClaims {
 public:
  ShiftClaims(uint32_t width, uint64_t seed) : width_(width), random_(seed) {}

  Claim draw() {
    const TermId operand = term(1);
    const TermId amount = term(2);
    const TermId lhs = shift(operand, amount);
    const TermId other_operand = random_.one_in(3) ? term(1) : operand;
    const TermId other_amount = random_.one_in(3) ? term(2) : amount;
    const TermId rhs = random_.one_in(3) ? constant() : shift(other_operand, other_amount);
    const TermId bound = term(1);
    const TermId condition =
        random_.one_in(2) ? terms.constant(true) : terms.make(Op::BvUlt, {bound, amount});
    return {{x_, y_}, condition, lhs, rhs};
  }

  TermStore terms;

 private:
  TermId constant() { return terms.constant(BitVector(width_, random_.one_in(3) ? -1 : 0)); }
  TermId shift(TermId operand, TermId amount) {
    return terms.make(random_.pick(std::vector{Op::BvShl, Op::BvLshr, Op::BvAshr}),
                      {operand, amount});
  }
  TermId term(int depth) {
    using enum Op;
    if (depth == 0 || random_.one_in(5)) return random_.one_in(2) ? x_ : y_;
    const TermId left = term(depth - 1);
    if (random_.one_in(5)) return terms.make(random_.one_in(2) ? BvNeg : BvNot, {left});
    const TermId right = term(depth - 1);
    if (random_.one_in(5)) return shift(left, right);
    return terms.make(random_.pick(std::vector{BvAdd, BvSub, BvMul, BvAnd, BvOr}), {left, right});
  }

  uint32_t width_;
  Random random_;
  TermId x_ = terms.variable("x", Sort::bit_vector(width_));
  TermId y_ = terms.variable("y", Sort::bit_vector(width_));
};

/// The points of a claim that meet its condition, each with the values of the sides.
using Behaviour = std::set<std::array<int64_t, 4>>;

/// Adds what `part` says of the points of the whole claim.
void add_behaviour(const TermStore& terms, const ShiftCase& part, Behaviour& behaviour) {
  const Claim& claim = part.claim();
  const uint32_t width = terms.sort(claim.lhs).width();
  const auto number = [](const Value& value) { return *value.bits().as_unsigned().to_int64(); };
  for (int64_t input = 0; input < 1 << 2 * width; ++input) {
    const Point point{{BitVector(width, input), BitVector(width, input >> width)}, {}};
    const Assignment at{
        {{claim.variables[0], point.values[0]}, {claim.variables[1], point.values[1]}}};
    if (!evaluate(terms, claim.condition, at).boolean()) continue;
    const std::vector<Value> origin = part.origin(point).values;
    behaviour.insert({number(origin[0]), number(origin[1]), number(evaluate(terms, claim.lhs, at)),
                      number(evaluate(terms, claim.rhs, at))});
  }
}

/// For each way to split `whole` on `amount`, the cases in which that is small.
std::vector<std::vector<ShiftCase>> small_cases(TermStore& terms, const ShiftCase& whole,
                                                TermId amount) {
  std::vector<std::vector<ShiftCase>> ways(2);
  for (int64_t number = 0; number < least_large_amount(terms.sort(amount)); ++number)
    ways[0].push_back(whole.where_equal(amount, number));

  Meter meter;
  Miter miter(terms, whole.claim().variables, meter);
  const TermId where = terms.make(Op::And, {whole.claim().condition, is_small(terms, amount)});
  const std::vector<Piece> pieces = miter.pieces(where, amount, SIZE_MAX).value();
  for (const Piece& piece : pieces) ways[1].push_back(whole.within(piece, amount));

  if (solvability(terms, amount) != Solvable::No) ways.push_back({whole.where_small(amount)});
  return ways;
}

TEST(ShiftCases, EachWayToSplitKeepsEveryPointAndItsValues) {
  int solvable = 0;
  for (const uint32_t width : {1U, 2U, 3U}) {
    ShiftClaims claims(width, width);
    TermStore& terms = claims.terms;
    for (int i = 0; i < 70; ++i) {
      const ShiftCase whole(terms, claims.draw());
      Behaviour expected;
      add_behaviour(terms, whole, expected);
      for (const TermId amount : amounts_in(terms, whole.claim())) {
        SCOPED_TRACE(to_smtlib(terms, amount) + " in " +
                     to_smtlib(terms, counterexample_formula(terms, whole.claim())));
        solvable += solvability(terms, amount) == Solvable::WithOthers ? 1 : 0;
        for (const std::vector<ShiftCase>& way : small_cases(terms, whole, amount)) {
          Behaviour found;
          add_behaviour(terms, whole.where_large(amount), found);
          for (const ShiftCase& part : way) add_behaviour(terms, part, found);
          ASSERT_EQ(found, expected);
        }
      }
    }
  }
  EXPECT_GT(solvable, 10);
}

TEST(ShiftCases, AMiterGivesEveryOperatorItsValue) {
  Workbench bench;
  const std::vector<TermId> variables{bench.parse("s"), bench.parse("t")};
  for (const char* const text :
       {"(bvsub s (bvadd t s t))", "(bvnand s (bvxnor s t))", "((_ rotate_left 11) s)",
        "((_ rotate_right 3) t)", "((_ zero_extend 3) s)", "((_ sign_extend 3) s)", "(bvcomp s t)",
        "((_ repeat 2) (concat ((_ extract 5 3) s) t))", "(bvsmod s t)", "(bvpopcount s)",
        "(ite (=> (bvsge s t) (bvumulo s t)) s t)", "(xor (distinct s t #x01) (= s t (bvneg t)))",
        "(= (bvsaddo s t) (bvule s t))"}) {
    const TermId term = bench.parse(text);
    Random random(7);
    for (int i = 0; i < 30; ++i) {
      const Value s = BitVector(8, static_cast<int64_t>(random.below(256)));
      const Value t = random.one_in(4) ? s : BitVector(8, static_cast<int64_t>(random.below(256)));
      const Value value = evaluate(bench.terms, term, {{{variables[0], s}, {variables[1], t}}});
      const TermId at_point =
          bench.parse("(and (= s " + to_smtlib(s) + ") (= t " + to_smtlib(t) + "))");

      Meter meter;
      Miter miter(bench.terms, variables, meter);
      const Bit differs = miter.violation({variables, at_point, term, bench.terms.constant(value)});
      ASSERT_EQ(miter.solve(differs, 1'000'000), Answer::Unsat) << text;
    }
  }
}

TEST(ShiftCases, AMiterDoesNotSimulateWhatAShortSearchDecides) {
  Workbench bench;
  bench.variables = {bench.terms.variable("s", Sort::bit_vector(13)),
                     bench.terms.variable("t", Sort::bit_vector(13))};
  Meter meter;
  Miter miter(bench.terms, bench.variables, meter);
  const Bit cycle = miter.bits(bench.parse("(and (bvult s t) (bvult t s))")).front();
  ASSERT_NE(cycle, kZero);
  EXPECT_EQ(miter.solve(cycle, 100'000'000), Answer::Unsat);
  EXPECT_LT(meter.steps(), 5'000U);
}

class ByCases : public testing::Test {
 protected:
  Verdict verdict_on(TermStore& terms, const Claim& claim, Trust trust, uint64_t steps) {
    Strategy strategy{.trust = trust};
    strategy.add<ByShiftCases>(steps);
    ProofBudget budget{run, steps};
    Verdict verdict = decide(terms, claim, strategy, budget);
    steps_taken = budget.steps_taken;
    if (const Refuted* refuted = std::get_if<Refuted>(&verdict)) {
      EXPECT_NO_THROW(confirm_counterexample(terms, claim, refuted->counterexample));
    }
    return verdict;
  }

  /// The variables `s` and `t` have `width` bits.
  Verdict verdict_on(uint32_t width, const std::string& lhs, const std::string& rhs, uint64_t steps,
                     const std::string& condition = "true") {
    Workbench bench;
    bench.variables = {bench.terms.variable("s", Sort::bit_vector(width)),
                       bench.terms.variable("t", Sort::bit_vector(width)), bench.parse("i")};
    const Claim claim =
        make_claim(bench.terms, {bench.parse(lhs), bench.parse(rhs)}, bench.parse(condition));
    return verdict_on(bench.terms, claim, Trust::BuiltinRules, steps);
  }

  Budget run;
  uint64_t steps_taken = 0;
};

TEST_F(ByCases, RandomClaimsGetTheVerdictOfAllTheirInputs) {
  SmallDomains domains(run);
  Strategy all_inputs{.trust = Trust::SolverOnly};
  all_inputs.add<ByAllInputs>(domains, 24);
  ShiftClaims claims(12, 1);  // With fewer bits, nearly all cases would be simulated.
  int proved = 0;
  for (int i = 0; i < 120; ++i) {
    const Claim claim = claims.draw();
    SCOPED_TRACE(to_smtlib(claims.terms, counterexample_formula(claims.terms, claim)));
    ProofBudget budget{run, 0};
    const Verdict truth = decide(claims.terms, claim, all_inputs, budget);
    const Trust trust = i % 2 == 0 ? Trust::SolverOnly : Trust::BuiltinRules;
    EXPECT_EQ(verdict_on(claims.terms, claim, trust, 10'000'000).index(), truth.index());
    proved += is_proved(truth) ? 1 : 0;
  }
  EXPECT_GT(proved, 15);
  EXPECT_LT(proved, 105);
}

TEST_F(ByCases, APlantedCounterexampleIsNeverLost) {
  constexpr uint32_t kWidth = 24;
  ShiftClaims claims(kWidth, 2);
  TermStore& terms = claims.terms;
  Random random(2);
  int refuted = 0;
  for (int i = 0; i < 200; ++i) {
    Claim claim = claims.draw();
    Assignment point;
    for (const TermId variable : claim.variables) {
      const auto number = static_cast<int64_t>(random.below(random.one_in(2) ? 34 : 1U << kWidth));
      point.values.emplace(variable, BitVector(kWidth, random.one_in(3) ? -number : number));
    }
    const auto as_at_point = [&](TermId term) {
      return terms.make(Op::Equal, {term, terms.constant(evaluate(terms, term, point))});
    };
    const TermId mixed = terms.make(Op::BvXor, claim.variables);
    claim.lhs =
        terms.make(Op::And, {as_at_point(claim.lhs), as_at_point(claim.rhs), as_at_point(mixed)});
    claim.rhs = terms.constant(false);
    claim.condition = terms.constant(true);

    const Verdict verdict = verdict_on(terms, claim, Trust::BuiltinRules, 1'000'000);
    ASSERT_FALSE(is_proved(verdict)) << to_smtlib(terms, claim.lhs);
    refuted += is_refuted(verdict) ? 1 : 0;
  }
  EXPECT_GT(refuted, 180);
}

TEST_F(ByCases, ASquareIsSmallOnAFewPieces) {
  const char* const amount = "(bvlshr t (bvmul t t))";
  const std::string left = fmt::format("(bvshl s {})", amount);
  const std::string right = fmt::format("(bvlshr s {})", amount);
  EXPECT_TRUE(is_proved(verdict_on(32, left, right, 100'000)));

  // Only the roots of 17 tell these apart, and none of them is near a power of two.
  EXPECT_TRUE(is_refuted(
      verdict_on(32, "(bvand (bvshl #x00000001 (bvmul t t)) #x00020000)", "#x00000000", 100'000)));
}

TEST_F(ByCases, ProductsAreEqualIfTheirFactorsAre) {
  EXPECT_TRUE(is_proved(verdict_on(32, "(bvmul (bvand (bvnot s) (bvshl s t)) t)",
                                   "(bvmul t (bvand (bvneg s) (bvshl s t)))", 500'000)));
  EXPECT_TRUE(is_refuted(verdict_on(32, "(bvmul (bvor (bvnot s) (bvshl s t)) t)",
                                    "(bvmul t (bvor (bvneg s) (bvshl s t)))", 500'000)));
}

TEST_F(ByCases, TermsWithoutCircuitsAreLeftToTheSolver) {
  const char* const zero = "#x00000000";
  EXPECT_TRUE(is_proved(verdict_on(32, "(bvshl s t)", zero, 5'000'000, "(< 40 i (bv2nat t))")));
  EXPECT_TRUE(is_refuted(verdict_on(32, "(bvshl s t)", zero, 5'000'000, "(< 29 i (bv2nat t))")));
}

TEST_F(ByCases, WideShiftsStayWithinTheSteps) {
  constexpr uint64_t kSteps = 200'000;
  EXPECT_TRUE(
      is_undecided(verdict_on(16384, "(bvlshr (bvshl (bvlshr s t) t) t)", "(bvlshr s t)", kSteps)));
  EXPECT_GE(steps_taken, kSteps);
  EXPECT_LT(steps_taken, kSteps + kSteps / 10);
}

}  // namespace
}  // namespace rulesmith::test
