#include "enumerator/prove/decide.h"

#include <functional>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "enumerator/prove/counterexample.h"
#include "enumerator/prove/stages/all_inputs.h"
#include "enumerator/prove/stages/condition_model.h"
#include "enumerator/prove/stages/every_width.h"
#include "enumerator/prove/stages/external_solver.h"
#include "enumerator/prove/stages/far_sampling.h"
#include "enumerator/prove/stages/multiples.h"
#include "enumerator/prove/stages/normal_forms.h"
#include "enumerator/prove/stages/sampling.h"
#include "enumerator/prove/stages/shift_cases.h"
#include "enumerator/prove/stages/short_strings.h"
#include "enumerator/prove/stages/small_widths.h"
#include "enumerator/prove/stages/solver.h"
#include "enumerator/prove/strategies.h"
#include "enumerator/terms/sampling/random.h"
#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

constexpr uint64_t kAmpleSteps = 1'000'000;

/// Claims over two variables of four bits. The terms are small and the conditions strong, so that
/// many claims are true, and many of those only because of their condition.
class RandomClaims {
 public:
  Claim draw() {
    const TermId condition = random_.one_in(8) ? terms.constant(true) : conjunction();
    const TermId lhs = term(2);
    const TermId rhs = term(1);
    return make_claim(terms, {lhs, rhs}, condition);
  }

  struct Truth {
    bool holds = true;
    bool is_vacuous = true;
  };

  /// By the evaluator alone.
  Truth truth_of(const Claim& claim) const {
    Truth truth;
    for (int input = 0; input < 256; ++input) {
      const Assignment point{{{x_, BitVector(4, input % 16)}, {y_, BitVector(4, input / 16)}}};
      if (!evaluate(terms, claim.condition, point).boolean()) continue;
      truth.is_vacuous = false;
      truth.holds &= evaluate(terms, claim.lhs, point) == evaluate(terms, claim.rhs, point);
    }
    return truth;
  }

  TermStore terms;

 private:
  TermId term(int depth) {
    const std::vector<Op> operators{Op::BvAdd, Op::BvAnd,  Op::BvOr,  Op::BvMul,
                                    Op::BvShl, Op::BvLshr, Op::BvAshr};
    const std::vector<int> constants{0, 1, 8, 15};
    if (depth == 0 || random_.one_in(4)) {
      if (random_.one_in(4)) return terms.constant(BitVector(4, random_.pick(constants)));
      return random_.one_in(2) ? x_ : y_;
    }
    const Op op = random_.pick(operators);
    const TermId left = term(depth - 1);
    const TermId right = term(depth - 1);
    return terms.make(op, {left, random_.one_in(6) ? terms.make(Op::BvNeg, {right}) : right});
  }

  TermId comparison() {
    const std::vector<Op> operators{Op::Equal, Op::Equal, Op::BvUlt, Op::BvSle};
    const Op op = random_.pick(operators);
    const TermId left = term(1);
    const TermId right = term(0);
    return terms.make(op, {left, right});
  }

  TermId conjunction() {
    const TermId first = comparison();
    return random_.one_in(2) ? first : terms.make(Op::And, {first, comparison()});
  }

  Random random_{18};
  TermId x_ = terms.variable("x", Sort::bit_vector(4));
  TermId y_ = terms.variable("y", Sort::bit_vector(4));
};

class Decide : public testing::Test {
 protected:
  template <class Kind, class... Arguments>
  static Strategy only(Trust trust, Arguments&&... arguments) {
    Strategy strategy{.trust = trust};
    strategy.add<Kind>(std::forward<Arguments>(arguments)...);
    return strategy;
  }

  struct Tally {
    int proved = 0;
    int refuted = 0;
  };

  /// Compares the verdicts on random claims with the truth, and counts them.
  Tally compare_with_truth(const Strategy& strategy, int count = 600) {
    RandomClaims claims;
    Tally tally;
    for (int i = 0; i < count; ++i) {
      const Claim claim = claims.draw();
      SCOPED_TRACE(to_smtlib(claims.terms, claim.condition) + " => " +
                   to_smtlib(claims.terms, claim.lhs) + " = " + to_smtlib(claims.terms, claim.rhs));
      const RandomClaims::Truth truth = claims.truth_of(claim);
      ProofBudget budget{run, kAmpleSteps};
      const Verdict verdict = decide(claims.terms, claim, strategy, budget);

      if (const Refuted* refuted = std::get_if<Refuted>(&verdict)) {
        ++tally.refuted;
        EXPECT_FALSE(truth.holds);
        EXPECT_NO_THROW(confirm_counterexample(claims.terms, claim, refuted->counterexample));
        continue;
      }
      const Proved* proved = std::get_if<Proved>(&verdict);
      const ConditionStatus condition =
          proved != nullptr ? proved->condition : std::get<Undecided>(verdict).condition;
      EXPECT_NE(condition,
                truth.is_vacuous ? ConditionStatus::Satisfiable : ConditionStatus::Unsatisfiable);
      if (proved == nullptr) continue;
      ++tally.proved;
      EXPECT_TRUE(truth.holds);
    }
    return tally;
  }

  Verdict verdict_on(const char* condition, const char* lhs, const char* rhs,
                     const Strategy& strategy, uint64_t steps = kAmpleSteps) {
    const Claim claim =
        make_claim(bench.terms, {bench.parse(lhs), bench.parse(rhs)}, bench.parse(condition));
    ProofBudget budget{run, steps};
    return decide(bench.terms, claim, strategy, budget);
  }

  Budget run;
  SmallDomains domains{run};
  Workbench bench;
};

TEST_F(Decide, TheCompleteStagesDecideEveryRandomClaim) {
  const auto decides_all = [&](const Strategy& strategy) {
    const Tally tally = compare_with_truth(strategy);
    EXPECT_EQ(tally.proved + tally.refuted, 600);
    EXPECT_GT(tally.proved, 100);
    EXPECT_GT(tally.refuted, 100);
  };
  decides_all(only<ByAllInputs>(Trust::SolverOnly, domains, 8));
  decides_all(only<BySampling>(Trust::SolverOnly, 256));
  decides_all(only<BySolver>(Trust::SolverOnly, BySolver::Form::AsWritten, kAmpleSteps));
  decides_all(only<BySolver>(Trust::BuiltinRules, BySolver::Form::Rewritten, kAmpleSteps));
  decides_all(strategy_for_pairs({}, domains));
  decides_all(strategy_for_conditional_rules({}, domains));
  decides_all(strategy_for_rules({.first_points = 4, .steps = kAmpleSteps}));
}

TEST_F(Decide, ThePartialStagesAreNeverWrongOnRandomClaims) {
  EXPECT_GT(compare_with_truth(only<ByNormalForms>(Trust::BuiltinRules)).proved, 30);
  EXPECT_GT(compare_with_truth(only<ByEveryWidth>(Trust::SolverOnly)).proved, 30);
  EXPECT_GT(compare_with_truth(only<BySmallWidths>(Trust::SolverOnly, domains)).refuted, 100);
  for (const Trust trust : {Trust::SolverOnly, Trust::BuiltinRules}) {
    const Tally tally = compare_with_truth(only<ByShiftCases>(trust, kAmpleSteps));
    EXPECT_GT(tally.proved, 30);
    EXPECT_GT(tally.refuted, 30);
  }
  const Tally tally = compare_with_truth(only<ByConditionModel>(Trust::SolverOnly, kAmpleSteps));
  EXPECT_GT(tally.proved, 30);
  EXPECT_GT(tally.refuted, 30);
}

TEST_F(Decide, ThreeBytesAreDecidedByTryingEveryInput) {
  const Strategy strategy = only<ByAllInputs>(Trust::SolverOnly, domains, 24);
  const char* const twice = "(bvurem (bvurem s t) u)";
  EXPECT_TRUE(is_proved(verdict_on("(= (bvurem t u) #x00)", twice, "(bvurem s u)", strategy)));

  const Verdict verdict =
      verdict_on("(and (= s #x12) (= t #x34) (= u #xff))", "(bvadd s t u)", "s", strategy);
  EXPECT_THAT(std::get<Refuted>(verdict).counterexample.values,
              testing::ElementsAre(Value(BitVector(8, 0x12)), Value(BitVector(8, 0x34)),
                                   Value(BitVector(8, 0xff))));
}

TEST_F(Decide, ADividendIsWrittenAsAMultipleOnlyOfADivisorThatIsNotZero) {
  const Strategy strategy = only<ByMultiples>(Trust::BuiltinRules, kAmpleSteps);
  const char* const divides = "(and (distinct k 0) (= (mod j k) 0))";
  EXPECT_TRUE(is_proved(verdict_on(divides, "(div (* i j) k)", "(* i (div j k))", strategy)));
  EXPECT_FALSE(is_proved(verdict_on(divides, "(div (* i j) k)", "(* j (div i k))", strategy)));
  // The remainder by zero may be zero whatever j is.
  EXPECT_FALSE(is_proved(verdict_on("(and (= k 0) (= (mod j k) 0))", "j", "0", strategy)));
}

TEST_F(Decide, ShortStringsShowWherePatternsOverlap) {
  const Strategy strategy = only<ByShortStrings>(Trust::SolverOnly, kAmpleSteps);
  const char* const removed = R"((str.replace (str.++ (str.replace x y "") x) x ""))";
  const char* const rest = R"((str.replace x y ""))";
  EXPECT_TRUE(is_refuted(verdict_on("true", removed, rest, strategy)));
  EXPECT_TRUE(is_undecided(verdict_on("(= x y)", removed, rest, strategy)));

  const Verdict verdict =
      verdict_on(R"((str.prefixof "PQ" x))", R"((= (str.indexof x "P" 1) i 3))", "false", strategy);
  EXPECT_THAT(std::get<Refuted>(verdict).counterexample.values,
              testing::ElementsAre(Value(String(U"PQQP")), Value(Integer(3))));
}

TEST_F(Decide, AnAmountIsSolvedForAVariableOnlyIfTheRestLacksIt) {
  const Strategy strategy = only<ByShiftCases>(Trust::BuiltinRules, kAmpleSteps);
  // These fail only where the amount is small although its operands are large.
  EXPECT_TRUE(
      is_refuted(verdict_on("(bvuge s #x80)", "(bvlshr #xff (bvadd s s))", "#x00", strategy)));
  EXPECT_TRUE(is_refuted(
      verdict_on("(bvuge s #x08)", "(bvlshr #xff (bvadd s (bvnot t)))", "#x00", strategy)));
  EXPECT_TRUE(is_refuted(
      verdict_on("(bvuge s #x08)", "(bvashr u (bvor s t))", "(bvlshr u (bvor s t))", strategy)));
  EXPECT_TRUE(is_proved(verdict_on("true", "(bvlshr (bvmul s t) (bvor s t))",
                                   "(bvlshr (bvmul (bvand s #x07) t) (bvor s t))", strategy)));
}

TEST_F(Decide, ARuleDoesNotWaitForTheSolverToGiveUp) {
  const Sort wide = Sort::bit_vector(64);
  for (const char* name : {"v", "w"}) bench.variables.push_back(bench.terms.variable(name, wide));
  const Claim claim = make_claim(
      bench.terms, {bench.parse("(bvmul (bvshl v w) w)"), bench.parse("(bvshl (bvmul v w) w)")});
  constexpr uint64_t kSteps = 20'000'000;
  ProofBudget budget{run, UINT64_MAX};
  EXPECT_TRUE(is_proved(decide(bench.terms, claim, strategy_for_rules({.steps = kSteps}), budget)));
  EXPECT_LT(budget.steps_taken, kSteps / 16);
  EXPECT_EQ(budget.solver_failures, 0);
}

TEST_F(Decide, AnotherSolverIsToldTheCondition) {
  const auto z3 = std::make_shared<ExternalProver>("z3 -in", 60, run);
  const Tally tally = compare_with_truth(only<ByExternalSolver>(Trust::SolverOnly, z3), 40);
  EXPECT_EQ(tally.proved + tally.refuted, 40);
  EXPECT_GT(tally.proved, 5);
}

TEST_F(Decide, OurOwnRulesProveOnlyIfTheyAreTrusted) {
  const auto verdict_under = [&](Trust trust) {
    return verdict_on("true", "(bvand s (bvor s t))", "s", only<ByNormalForms>(trust));
  };
  EXPECT_TRUE(is_proved(verdict_under(Trust::BuiltinRules)));
  EXPECT_TRUE(is_undecided(verdict_under(Trust::SolverOnly)));
}

TEST_F(Decide, NoSolverIsAskedWithoutSteps) {
  const Strategy solver = only<BySolver>(Trust::SolverOnly, BySolver::Form::AsWritten, kAmpleSteps);
  EXPECT_TRUE(is_proved(verdict_on("(< i j)", "(<= j i)", "false", solver)));
  EXPECT_TRUE(is_undecided(verdict_on("(< i j)", "(<= j i)", "false", solver, 0)));
}

TEST_F(Decide, FarSamplingReachesTheClaimsOwnConstants) {
  const char* lhs = "(< (str.len x) 3000)";
  EXPECT_TRUE(
      is_undecided(verdict_on("true", lhs, "true", only<BySampling>(Trust::SolverOnly, 256))));
  EXPECT_TRUE(
      is_refuted(verdict_on("true", lhs, "true", only<ByFarSampling>(Trust::SolverOnly, 256))));
}

TEST_F(Decide, ACounterexampleForTheSamplesHasItsWordAndItsSeed) {
  const Strategy strategy = strategy_for_pairs({}, domains);
  const Verdict languages =
      verdict_on("true", R"((re.* (str.to_re "a")))", R"((re.opt (str.to_re "a")))", strategy);
  EXPECT_EQ(std::get<Refuted>(languages).word, String(U"aa"));
  EXPECT_THAT(std::get<Refuted>(languages).counterexample.values, testing::IsEmpty());

  const Verdict quotients = verdict_on("true", "(div i 0)", "0", strategy);
  const Refuted& refuted = std::get<Refuted>(quotients);
  EXPECT_NE(seeded_open_results(refuted.seed.value())(Op::Div, refuted.counterexample.values,
                                                      Sort::integer()),
            Value(Integer(0)));
}

}  // namespace
}  // namespace rulesmith::test
