#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/answers.h"

namespace rulesmith::test {
namespace {

// The numbered examples of Barrett and Tinelli, "Satisfiability Modulo Theories", in the Handbook
// of Model Checking (2018). Each comes with a satisfiable variant.

TEST(Chapter, Example1CongruenceClosure) {
  const std::string symbols =
      "(declare-sort U 0)(declare-fun f (U) U)(declare-fun g (U) U)" + declare("a", "U");
  expect_answer("unsat", symbols, "(= (f (f a)) a) (= (f (f (f a))) a) (distinct (g a) (g (f a)))");
  expect_answer("sat", symbols, "(= (f (f a)) a) (distinct (g a) (g (f a)))");
}

TEST(Chapter, Example2RealArithmetic) {
  expect_answer("unsat", declare("xyzw", "Real"),
                "(< x (+ y z)) (= (- x y) (- z w)) (< y 0) (<= w y)");
  expect_answer("sat", declare("xyzw", "Real"), "(< x (+ y z)) (= (- x y) (- z w)) (< y 0)");
}

TEST(Chapter, Example3IntegerArithmetic) {
  const std::string rest = "(= (* 2 x) (+ (* 3 w) (* 4 z))) (< (+ (* 2 x) (* 4 z)) w)";
  expect_answer("unsat", declare("xzw", "Int"), rest + "(< w x)");
  expect_answer("sat", declare("xzw", "Int"), rest);
}

TEST(Chapter, Example4DifferenceLogic) {
  const std::string rest = "(= (- x y) 5) (>= (- z y) 2) (> (- z x) 2) (= (- w x) 2)";
  expect_answer("unsat", declare("xyzw", "Int"), rest + "(< (- z w) 0)");
  expect_answer("sat", declare("xyzw", "Int"), rest);
}

TEST(Chapter, Example5BitVectors) {
  expect_answer("unsat", declare("x", "(_ BitVec 4)"), "(= (concat #b1 x) (concat x #b0))");
  expect_answer("sat", declare("x", "(_ BitVec 4)"), "(= (concat #b1 x) (concat x #b1))");
}

TEST(Chapter, Example6Arrays) {
  const std::string symbols = "(declare-sort I 0)(declare-sort E 0)" +
                              declare("ab", "(Array I E)") + declare("ij", "I") +
                              declare("vw", "E");
  const std::string rest = "(= (select a i) v) (distinct (select b i) v) (= a (store b j w))";
  expect_answer("unsat", symbols, rest + "(distinct w v)");
  expect_answer("sat", symbols, rest);
}

// The first example again: over bit-vectors it takes Ackermann's reduction, and the chapter's
// result of that reduction is a formula of its own.
TEST(Chapter, Example7Ackermann) {
  const std::string symbols =
      "(define-sort V () (_ BitVec 8))(declare-fun f (V) V)(declare-fun g (V) V)" +
      declare("a", "V");
  expect_answer("unsat", symbols, "(= (f (f a)) a) (= (f (f (f a))) a) (distinct (g a) (g (f a)))");
  expect_answer("sat", symbols, "(= (f (f (f a))) a) (distinct (g a) (g (f a)))");
  expect_answer("unsat", "(declare-sort U 0)" + declare("apqrst", "U"),
                "(= q a) (= r a) (distinct s t) (=> (= a p) (= p q)) (=> (= a q) (= p r)) (=> (= p "
                "q) (= q r)) (=> (= a p) (= s t))");
}

TEST(Combination, HandlesATheoryThatIsNotConvex) {
  const std::string symbols = "(declare-fun f (Int) Int)" + declare("x", "Int");
  expect_answer("unsat", symbols, "(<= 1 x 2) (distinct (f x) (f 1)) (distinct (f x) (f 2))");
  expect_answer("sat", symbols, "(<= 1 x 3) (distinct (f x) (f 1)) (distinct (f x) (f 2))");
}

TEST(Combination, CountsTheValuesOfFiniteSorts) {
  expect_answer("unsat", "(declare-fun f ((_ BitVec 1)) Int)" + declare("xyz", "(_ BitVec 1)"),
                "(< (f x) (f y) (f z))");
  expect_answer("unsat", declare("abcde", "(Array Bool Bool)"), "(distinct a b c d e)");
  expect_answer("sat", declare("abcd", "(Array Bool Bool)"), "(distinct a b c d)");
  const std::string covered =
      "(= (store (store ((as const (Array Bool Int)) 0) p 1) q 1) ((as const (Array Bool Int)) 1))";
  expect_answer("sat", declare("pq", "Bool"), covered);
  expect_answer("unsat", declare("pq", "Bool"), covered + "(= p q)");
  expect_answer("sat",
                declare("m", "(Array (Array Int Int) Int)") + declare("ab", "(Array Int Int)"),
                "(< (select m a) (select m b))");
}

TEST(Integers, AreDecidedWhereBranchingWouldNeverEnd) {
  expect_answer("unsat", declare("xyz", "Int"), "(= (+ x y) (* 2 z)) (= (- x y) 1)");
  expect_answer("unsat", declare("xy", "Int") + declare("r", "Real"), "(< x r (+ x 1)) (= r y)");
  expect_answer("unsat", declare("xyz", "Int"), "(<= 1 (- (+ (* 3 x) z) (* 3 y)) 2) (<= 0 z 0)");
  expect_answer("sat", declare("xyz", "Int"), "(= (+ (* 6 x) (* 10 y) (* 15 z)) 1) (> x 1000)");
}

TEST(Integers, AreRoundedWithTheirInfinitesimalPart) {
  for (const char* formula : {"(> (- a b) (to_real i))", "(< (- a b) (to_real i))",
                              "(or (> (- b a) (to_real i)) (xor (> a b) p))"}) {
    expect_answer("sat", declare("ab", "Real") + declare("i", "Int") + declare("p", "Bool"),
                  formula);
  }
}

TEST(Integers, DivisionByZeroIsSomeFunction) {
  expect_answer("sat", declare("xy", "Int"), "(= (div x 0) 5) (= (div y 0) 6) (= (mod x 0) (- 7))");
  expect_answer("unsat", declare("xy", "Int"), "(<= x y x) (distinct (div x 0) (div y 0))");
}

TEST(Integers, AChoiceOfConstantsIsTheSameInASumAndAlone) {
  expect_answer("unsat", declare("p", "Bool") + declare("x", "Int"),
                "(= (ite p 2 5) 2) (> (+ (ite p 2 5) x) 2) (<= x 0)");
}

TEST(Preprocessing, KeepsEqualitiesThatRunInACircle) {
  const std::string symbols = "(declare-fun f (Int) Int)" + declare("xy", "Int");
  expect_answer("sat", symbols, "(= x (f y)) (= y (f x)) (distinct x y)");
  expect_answer("unsat", symbols, "(= x (+ y 1)) (= y (+ x 1))");
}

TEST(BitVectors, WideProductsNeedNoCircuitUnlessTheyMatter) {
  expect_answer("sat", declare("wxyz", "(_ BitVec 2048)"),
                "(bvult w (bvudiv (bvudiv x y) (bvmul y z)))");
  expect_answer("unsat", declare("xy", "(_ BitVec 256)"),
                "(= ((_ extract 0 0) (bvmul x y)) #b1) (= ((_ extract 0 0) x) #b0)");
  EXPECT_THAT(
      responses_to(
          declare("xyz", "(_ BitVec 64)") +
          "(assert (distinct (bvmul x (bvsub y z)) (bvsub (bvmul y x) (bvmul x z))))(check-sat)"),
      testing::ElementsAre("unsat"));
}

TEST(OtherTheories, GiveUnknownRatherThanAGuess) {
  expect_answer("unknown", declare("x", "Real"), "(= (* x x) 2)");
  expect_answer("unknown", declare("x", "String"), "(> (str.len x) 1000000000000)");
  expect_answer("unknown", "(declare-sort U 0)" + declare("i", "U"),
                "(= (store ((as const (Array U Int)) 0) i 1) ((as const (Array U Int)) 1))");
}

}  // namespace
}  // namespace rulesmith::test
