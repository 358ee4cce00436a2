#include <gmock/gmock.h>

#include "tests/support/answers.h"

namespace rulesmith::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

const std::string kFunctions = R"((declare-sort U 0)(declare-fun f (U) U)(declare-fun P (U) Bool)
  (declare-const a U)(declare-const b U)(declare-fun h (Int) Int)(declare-fun k (Int) Int))";

std::string statistics_of(const std::string& script, const SolverOptions& options = {}) {
  const auto responses = responses_to(script + "(check-sat)(get-info :all-statistics)", options);
  return responses.at(0) + responses.at(1);
}

TEST(Quantifiers, AnExistentialGetsAWitness) {
  expect_answer("sat", declare("y", "Int"), "(exists ((x Int)) (< y (* 2 x) (+ y 2)))");
  expect_answer("unsat", declare("y", "Int"), "(exists ((x Int)) (< (* 2 y) (* 2 x) (+ y y 2)))");
  expect_answer("unsat", "", "(forall ((x Int)) (> x 0))");
}

TEST(Quantifiers, ABinderHidesAnOuterName) {
  expect_answer("sat", declare("x", "Int"), "(= x 1) (exists ((x Int)) (= x 2))");
  expect_answer("unsat", "", "(exists ((x Int)) (let ((y x)) (forall ((x Int)) (<= x y))))");
  expect_answer("unsat", "(define-fun top ((y Int)) Bool (forall ((x Int)) (<= x y)))",
                "(exists ((x Int)) (top x))");
}

TEST(Quantifiers, MatchingWorksModuloEqualities) {
  EXPECT_THAT(statistics_of(kFunctions + R"((assert (forall ((x U)) (=> (P x) (P (f x)))))
    (assert (P a))(assert (= b (f a)))(assert (not (P (f (f b))))))"),
              testing::AllOf(testing::StartsWith("unsat"), HasSubstr(":matched-instances")));
}

TEST(Quantifiers, APatternDecidesWhatMatches) {
  const auto with_pattern = [](const std::string& pattern) {
    return statistics_of(kFunctions + "(assert (forall ((x Int)) (! (> (h x) (k x)) :pattern (" +
                         pattern + "))))(assert (< (h 7) 0))");
  };
  EXPECT_THAT(with_pattern("(h x)"), HasSubstr(":matched-instances"));
  EXPECT_THAT(with_pattern("(h (h (k x)))"), Not(HasSubstr(":matched-instances")));
}

TEST(Quantifiers, APatternThatNeverMatchesDoesNotMakeItSatisfiable) {
  expect_answer("unsat", kFunctions,
                "(forall ((x Int)) (! (> (h x) 0) :pattern ((k x)))) (< (h 7) 0)");
}

TEST(Quantifiers, ModelsGiveFunctionsEverywhere) {
  EXPECT_THAT(responses_to(kFunctions + R"((assert (forall ((x Int)) (= (h x) (+ x 3))))
    (check-sat)(get-value ((h 1000))))"),
              ElementsAre("sat", "(((h 1000) 1003))"));
  expect_answer("sat", kFunctions,
                "(forall ((x Int) (y Int)) (=> (<= x y) (<= (h x) (h y)))) (< (h 0) (h 5))");
  expect_answer("sat", declare("m", "(Array Int Int)"),
                "(forall ((i Int)) (> (select m i) 4)) (= (select m 2) 9)");
}

TEST(Quantifiers, ADeclaredSortMayBeFinite) {
  expect_answer("sat", kFunctions, "(forall ((x U)) (or (= x a) (= x b))) (distinct a b)");
  expect_answer("sat", kFunctions, "(forall ((x U)) (and (distinct (f x) x) (= (f (f (f x))) x)))");
  expect_answer("unsat", kFunctions, "(forall ((x U)) (or (= x a) (= x b))) (distinct a b (f a))");
}

TEST(Quantifiers, OnlyInfiniteModelsAreNeverUnsatisfiable) {
  EXPECT_THAT(responses_to("(set-option :reproducible-resource-limit 2000000)" + kFunctions + R"(
    (assert (forall ((x U) (y U)) (=> (= (f x) (f y)) (= x y))))
    (assert (forall ((x U)) (distinct (f x) a)))(check-sat))"),
              ElementsAre("unknown"));
}

TEST(Quantifiers, LinearArithmeticIsDecided) {
  expect_answer("unsat", declare("ab", "Real"),
                "(< a b) (forall ((x Real)) (or (<= x a) (>= x b)))");
  expect_answer("sat", declare("ab", "Int"), "(< a b) (forall ((x Int)) (or (<= x a) (>= x b)))");
  expect_answer("sat", "", "(forall ((x Int)) (exists ((y Int)) (<= (* 3 y) x (+ (* 3 y) 2))))");
  expect_answer("unsat", "", "(forall ((x Int)) (exists ((y Int)) (<= (* 3 y) x (+ (* 3 y) 1))))");
  expect_answer("unsat", declare("a", "Int"),
                "(forall ((x Int)) (and (distinct (* 2 x) a) (distinct (+ (* 2 x) 1) a)))");
}

TEST(Quantifiers, WideBitVectorsNeedSolvedInstances) {
  const std::string script = "(set-option :reproducible-resource-limit 2000000)" +
                             declare("st", "(_ BitVec 32)") +
                             "(assert (bvult t s))(assert (forall ((x (_ BitVec 32))) (distinct "
                             "(bvurem (bvnot x) s) t)))(check-sat)";
  EXPECT_THAT(responses_to(script), ElementsAre("unsat"));
  EXPECT_THAT(responses_to(script, {.solved_instances = false}), ElementsAre("unknown"));
}

TEST(Quantifiers, OneThatNoModelMeetsIsAvoided) {
  const std::string unbounded = "(forall ((i Int)) (> (select m i) i))";
  for (const char* way_out : {"p", "(not p)"}) {
    expect_answer("sat", declare("m", "(Array Int Int)") + declare("p", "Bool"),
                  fmt::format("(xor {} {})", unbounded, way_out));
  }
}

TEST(Quantifiers, PopForgetsThem) {
  EXPECT_THAT(responses_to(kFunctions + R"((assert (P a))(check-sat)(push 1)
    (assert (forall ((x U)) (not (P x))))(check-sat)(pop 1)(check-sat))"),
              ElementsAre("sat", "unsat", "sat"));
}

}  // namespace
}  // namespace rulesmith::test
