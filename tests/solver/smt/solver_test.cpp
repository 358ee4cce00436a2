#include "solver/smt/solver.h"

#include <set>
#include <thread>

#include <gmock/gmock.h>

#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"
#include "tests/support/process.h"
#include "tests/support/random_terms.h"

namespace rulesmith::test {
namespace {

TEST(Solver, HasScopesModelsAndCores) {
  Workbench bench;
  Solver solver(bench.terms);
  solver.add(bench.parse("(= (+ i j) 10)"));
  solver.push();
  solver.add(bench.parse("(= (- i j) 4)"));
  ASSERT_EQ(solver.check(), Answer::Sat);
  EXPECT_EQ(to_smtlib(solver.model().value(bench.parse("(* i j)"))), "21");
  const std::array assumptions{bench.parse("(> k 0)"), bench.parse("(> j i)")};
  ASSERT_EQ(solver.check(assumptions), Answer::Unsat);
  EXPECT_THAT(solver.core(), testing::ElementsAre(assumptions[1]));
  solver.pop();
  EXPECT_EQ(solver.check(assumptions), Answer::Sat);
  EXPECT_THROW(solver.pop(), std::out_of_range);
  EXPECT_THROW(solver.add(bench.parse("i")), std::invalid_argument);
}

constexpr const char* kHardIdentity = "(distinct (bvadd (bvmul (bvudiv s t) t) (bvurem s t)) s)";

uint64_t steps_for_hard_identity() {
  Workbench bench;
  Solver solver(bench.terms);
  solver.add(bench.parse(kHardIdentity));
  return solver.check() == Answer::Unsat ? solver.steps() : 0;
}

TEST(Solver, TheStepBudgetIsExactAndTheSolverOutlivesIt) {
  const uint64_t needed = steps_for_hard_identity();
  ASSERT_GT(needed, 10000U);
  Workbench bench;
  Solver solver(bench.terms);
  solver.add(bench.parse(kHardIdentity));
  EXPECT_EQ(solver.check({}, {.steps = needed - 1}), Answer::Unknown);
  EXPECT_EQ(solver.unknown_reason(), UnknownReason::OutOfSteps);
  EXPECT_EQ(solver.check({}, {.should_stop = [] { return true; }}), Answer::Unknown);
  EXPECT_EQ(solver.unknown_reason(), UnknownReason::Stopped);
  EXPECT_EQ(solver.check({}, {.steps = needed}), Answer::Unsat);
}

TEST(Solver, ThreadsDoNotDisturbOneAnother) {
  std::vector<uint64_t> steps(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(steps.size());
    for (uint64_t& own : steps) threads.emplace_back([&own] { own = steps_for_hard_identity(); });
  }
  EXPECT_THAT(steps, testing::Each(steps_for_hard_identity()));
}

// The inputs are fixed by assumptions, so that the circuits do the work and not the rewriter.
TEST(Solver, EveryOperatorIsEncodedAsItEvaluates) {
  for (const uint32_t width : {1U, 2U, 3U, 5U, 8U, 13U}) {
    TermStore terms;
    RandomTerms random(
        terms, width, {.widths = {width}, .variables_per_sort = 3, .nested = false, .huge = false});
    for (const Op op : every_operator()) {
      if (info(op).theory != Theory::BitVec && info(op).theory != Theory::Derived) continue;
      const TermId term = random.application(op);
      if (terms.sort(terms.argument(term, 0)).is_numeric() && op != Op::IntToBv) continue;
      const TermId result = terms.variable("result", terms.sort(term));
      Solver solver(terms);
      for (int round = 0; round < 8; ++round) {
        Assignment point;
        std::vector<TermId> facts{terms.make(Op::Equal, {result, term})};
        for (const TermId variable :
             std::set(terms.arguments(term).begin(), terms.arguments(term).end())) {
          facts.push_back(terms.make(
              Op::Equal, {variable, terms.constant(point.values[variable] =
                                                       random.value(terms.sort(variable)))}));
        }
        ASSERT_EQ(solver.check(facts), Answer::Sat) << to_smtlib(terms, term);
        facts.push_back(
            terms.make(Op::Distinct, {result, terms.constant(evaluate(terms, term, point))}));
        ASSERT_EQ(solver.check(facts), Answer::Unsat) << to_smtlib(terms, term);
      }
    }
  }
}

std::vector<TheoryLemma> lemmas_for(Workbench& bench, const std::string& formula) {
  std::vector<TheoryLemma> lemmas;
  Solver solver(bench.terms,
                {.on_lemma = [&](const TheoryLemma& lemma) { lemmas.push_back(lemma); }});
  solver.add(bench.parse(formula));
  EXPECT_NE(solver.check(), Answer::Unknown) << formula;
  return lemmas;
}

TEST(Solver, AFarkasConflictKeepsItsCoefficients) {
  Workbench bench;
  const std::vector<TheoryLemma> lemmas =
      lemmas_for(bench, "(and (<= (+ a (* 3 b)) 0) (>= a 1) (>= b 1))");
  ASSERT_EQ(lemmas.size(), 1U);
  EXPECT_EQ(lemmas[0].inference, Inference::Farkas);
  std::map<std::string, std::string> factors;
  for (size_t i = 0; i < lemmas[0].clause.size(); ++i) {
    factors[to_smtlib(bench.terms, lemmas[0].clause[i])] = to_smtlib(lemmas[0].coefficients.at(i));
  }
  EXPECT_EQ(factors.size(), 3U);
  EXPECT_EQ(factors["(< a 1.0)"], "1.0");
  EXPECT_EQ(factors["(< b 1.0)"], "3.0");
}

TEST(Solver, Z3ConfirmsEveryKindOfTheoryLemma) {
  Workbench bench;
  const Sort integers = Sort::array(Sort::integer(), Sort::integer());
  for (const char* name : {"A", "B"})
    bench.variables.push_back(bench.terms.variable(name, integers));
  std::string script =
      "(declare-const A (Array Int Int))(declare-const B (Array Int Int))(declare-const p Bool)"
      "(declare-const i Int)(declare-const j Int)(declare-const k Int)(declare-const a "
      "Real)(declare-const b Real)";
  std::set<Inference> seen;
  size_t count = 0;
  for (const char* formula :
       {"(and (< i j) (< j k) (or (< k i) (< (+ k 1) j)))",
        "(and (< (+ a b) 1) (or (> a 1) (> (- a b) 2)) (> b 0))",
        "(and (<= 1 (+ (* 3 i) (* 6 j) (* 2 k)) 1) (<= 0 k 0))",
        "(and (<= 27 (+ (* 11 i) (* 13 j)) 45) (<= (- 10) (- (* 7 i) (* 9 j)) 4))",
        "(and (<= 100 (+ (* 31 i) (* 37 j) (* 41 k)) 101) (<= 0 i) (<= 0 j) (<= 0 k))",
        "(and (<= 500 (+ (* 101 i) (* 137 j) (* 149 k)) 501) (<= 0 i) (<= 0 j) (<= 0 k))",
        "(and (or (= i j) (= i k)) (distinct (select A i) (select A j) (select A k)))",
        "(and (distinct i j) (distinct (select (store A i k) j) (select A j)))",
        "(= (store ((as const (Array Int Int)) 0) i j) ((as const (Array Int Int)) 1))"}) {
    for (const TheoryLemma& lemma : lemmas_for(bench, formula)) {
      seen.insert(lemma.inference);
      ++count;
      script += "(push)";
      for (const TermId literal : lemma.clause)
        script += "(assert (not " + to_smtlib(bench.terms, literal) + "))";
      script += "(check-sat)(pop)\n";
    }
  }
  EXPECT_EQ(lines_of(run({"z3", "-in"}, script).out), std::vector<std::string>(count, "unsat"));
  using enum Inference;
  EXPECT_THAT(seen, testing::IsSupersetOf({Congruence, Farkas, NegativeCycle, GcdTest, GomoryCut,
                                           ReadOverWrite, ConstantArrays}));
}

}  // namespace
}  // namespace rulesmith::test
