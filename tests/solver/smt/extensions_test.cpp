#include "solver/smt/solver.h"
#include "solver/syntax/printer.h"
#include "tests/support/answers.h"
#include "tests/support/fixtures.h"
#include "tests/support/merging.h"
#include "tests/support/oracles.h"

namespace rulesmith::test {
namespace {

using enum Inference;

const std::string kStrings = declare("xyzw", "String") + declare("ij", "Int");
const std::string kReals = declare("xyzwuv", "Real");
const std::string kInts = declare("xyzw", "Int");

/// The formulas are assumed, so that no equality is solved away before the theories see it.
struct Search {
  Search(const std::vector<std::string>& formulas, SolverOptions options = {}) {
    options.on_lemma = [&](const TheoryLemma& lemma) { lemmas.push_back(lemma); };
    Solver solver(bench.terms, options);
    std::vector<TermId> assumed;
    assumed.reserve(formulas.size());
    for (const std::string& formula : formulas) assumed.push_back(bench.parse(formula));
    answer = solver.check(assumed, {.steps = 10'000'000});
    steps = solver.steps();
  }
  bool used(Inference inference) const {
    return std::ranges::count(lemmas, inference, &TheoryLemma::inference) > 0;
  }

  Workbench bench;
  std::vector<TheoryLemma> lemmas;
  Answer answer;
  uint64_t steps;
};

// The numbered examples of Reynolds et al., "Designing Theory Solvers with Extensions" (2017).

TEST(ExtensionsPaper, Example1PurifiesNestedTerms) {
  expect_answer(
      "sat", kStrings,
      R"((= (str.replace w z "") y) (= w (str.replace x "a" "bb")) (= x "ca") (= y "cb"))");
}

TEST(ExtensionsPaper, Example2ReducesAProductToAConstant) {
  expect_answer("unsat", kReals, "(= z x) (= y (+ w 2)) (= w 1) (= x (* y y)) (distinct z 9)");
  const Search search({"(= a (+ b 2.0))", "(= b 1.0)", "(> (* a a) 9.0)"});
  EXPECT_EQ(search.answer, Answer::Unsat);
  EXPECT_TRUE(search.used(Simplification) && !search.used(TangentPlane));
}

TEST(ExtensionsPaper, Example3FindsTwoProductsEqual) {
  expect_answer("unsat", kReals,
                "(distinct u v) (= w (* 4 z)) (= y (* 2 z)) (= u (* y y)) (= v (* w z))");
}

TEST(ExtensionsPaper, Example4ASquareIsNotNegative) {
  expect_answer("sat", kReals, "(distinct x 0) (= x (* y y))");
  expect_answer("unsat", kReals, "(< x 0) (= x (* y y))");
}

TEST(ExtensionsPaper, Example5AWrongValueThatDoesNoHarmIsLeftAlone) {
  const Search harmless({"(>= (* a b) 0.0)", "(>= a 2.0)", "(>= b 1.0)"});
  EXPECT_EQ(harmless.answer, Answer::Sat);
  EXPECT_TRUE(harmless.lemmas.empty());
  expect_answer("sat", kReals, "(>= x 3) (>= y 0) (>= z 0) (= x (* y z))");
}

TEST(ExtensionsPaper, Example6SimplifiesContainment) {
  const std::vector<std::string> formulas{R"((= y "abc"))", R"((= z (str.++ "b" x "a")))",
                                          "(str.contains y z)"};
  const Search search(formulas);
  EXPECT_EQ(search.answer, Answer::Unsat);
  EXPECT_TRUE(search.used(Simplification));
  const Search without(formulas, {.simplification = false});
  EXPECT_EQ(without.answer, Answer::Unsat);
  EXPECT_FALSE(without.used(Simplification));
}

TEST(ExtensionsPaper, Example7Signs) {
  expect_answer("sat", kReals, "(< x 0) (> y z) (= x (* y z))");
  const Search search({"(< (* a b) 0.0)", "(> a b)", "(> b 0.0)"});
  EXPECT_TRUE(search.answer == Answer::Unsat && search.used(Sign));
}

TEST(ExtensionsPaper, Example8Multiplies) {
  const Search search({"(> a 3.0)", "(> (* a b) a)", "(< (* a b) (- (* 3.0 b) 1.0))"});
  EXPECT_TRUE(search.answer == Answer::Unsat && search.used(Multiply));
}

// Its equation for indexof does not hold where the pattern is only in the last part.
TEST(ExtensionsPaper, SimplifiesItsStringTerms) {
  expect_merged(
      make_ext_rewriter,
      {{R"((str.contains (str.++ y x "abc") (str.++ x "a")))", "true"},
       {R"((str.contains "abcde" (str.++ "d" x "a")))", "false"},
       {R"((str.contains (str.++ "a" x) (str.++ "b" x "a")))", "false"},
       {R"((str.replace (str.++ "a" x) "b" "c"))", R"((str.++ "a" (str.replace x "b" "c")))"},
       {R"((str.replace x "a" "a"))", "x"}},
      true);
  const std::string differ =
      R"((distinct (str.indexof (str.++ "a" x "b") "b" 0) (+ 1 (str.indexof x "b" 0))))";
  expect_answer("sat", kStrings, differ);
  expect_answer("unsat", kStrings, differ + R"((str.contains x "b"))");
}

TEST(Strings, SolvesWordEquations) {
  expect_answer("sat", kStrings, R"((= (str.++ x "ba") (str.++ "ab" x)) (> (str.len x) 4))");
  expect_answer("sat", kStrings, "(= (str.++ x y) (str.++ y x)) (distinct x y \"\")");
  expect_answer("unsat", kStrings, R"((= z (str.++ x "a")) (= z (str.++ "b" x)))");
  expect_answer("unsat", kStrings,
                R"((= (str.++ x "ab") (str.++ "ab" x)) (= (str.len x) (+ 1 (* 2 i))))");
  expect_answer("unsat", kStrings,
                "(= (str.++ x y) (str.++ z w)) (= (str.len x) (str.len z)) (distinct y w)");
  expect_answer("unsat", kStrings, "(= x (str.++ y z)) (distinct (str.substr x 0 (str.len y)) y)");
}

TEST(Strings, ReducesEachOperator) {
  const Pairs cases{
      {R"((str.contains x y) (> (str.len y) 2))",
       R"((str.contains y "a") (not (str.contains x "a")))"},
      {R"((= (str.indexof x "ab" 1) 3))", R"((= (str.substr x 1 2) "ab"))"},
      {R"((= (str.replace x "a" "bc") "cbca"))", R"((not (str.prefixof "c" x)))"},
      {R"((= (str.replace_all x "a" "bc") "bcdbc"))", R"((< (str.len x) 3))"},
      {R"((str.suffixof "ab" x) (str.prefixof "ba" x))", R"((< (str.len x) 3))"},
      {R"((str.< x y) (str.<= y "a") (str.prefixof "A" x))", R"((str.<= y x))"},
      {R"((= (str.to_int x) 42) (= (str.len x) 4))", R"((distinct x "0042"))"},
      {R"((= (str.len (str.from_int i)) 3) (< i 101))", R"((distinct i 100))"},
      {R"((= (str.to_code x) (+ i 1)) (= (str.from_code i) "8"))", R"((not (str.is_digit x)))"},
      {R"((= (str.rev x) "abc") (= y (str.to_upper x)))", R"((distinct y "CBA"))"},
      {R"((= (str.update x 1 "zz") "azz") (= (str.at x 1) "b"))",
       R"((not (str.contains x "ab")))"}};
  for (const auto& [satisfiable, contradiction] : cases) {
    expect_answer("sat", kStrings, satisfiable);
    expect_answer("unsat", kStrings, satisfiable + contradiction);
  }
}

TEST(Strings, ACodeIsThatOfACharacterOnlyInAStringOfOne) {
  expect_answer("sat", kStrings,
                R"((= (str.at x 0) "a") (str.suffixof "aab" x) (< (str.to_code x) 48))");
}

TEST(Strings, IntersectsAndComplementsLanguages) {
  const std::string even = R"((str.in_re x (re.* (re.++ (re.range "a" "b") (str.to_re "c")))))";
  expect_answer("sat", kStrings,
                even + R"((not (str.in_re x (re.* (str.to_re "ac")))) (> (str.len x) 30))");
  expect_answer("unsat", kStrings, even + "(= (str.len x) (+ 1 (* 2 i)))");
  expect_answer("unsat", kStrings, even + R"((str.contains x "cc"))");
  expect_answer("unsat", kStrings, even + R"((= (str.at x i) "d"))");
  expect_answer("unsat", kStrings,
                even + R"((= y (str.++ x "a")) (str.in_re y (re.++ re.all (str.to_re "aa"))))");
  expect_answer(
      "sat", kStrings,
      R"((str.in_re x (re.++ (str.to_re y) (re.+ (str.to_re "b")) (str.to_re y))) (> (str.len y) 1))");
}

TEST(Strings, WorkWithFunctionsAndArrays) {
  const std::string symbols =
      kStrings + "(declare-fun f (String) String)(declare-const A (Array String Int))";
  expect_answer("unsat", symbols,
                R"((= (str.++ x "a") (str.++ y "a")) (distinct (str.len (f x)) (str.len (f y))))");
  expect_answer("sat", symbols,
                "(< (select A x) (select A (f x))) (= (str.len x) (str.len (f x)) 1)");
}

TEST(Strings, FindsSmallModelsFirstAndLongOnesToo) {
  EXPECT_THAT(responses_to(kStrings + R"((assert (or (> (str.len x) 500) (= x (str.++ y y "a"))))
                                         (check-sat)(get-value ((< (str.len x) 5))))"),
              testing::ElementsAre("sat", testing::HasSubstr("true")));
  expect_answer("sat", kStrings, R"((= (str.len x) 300000) (= (str.indexof x "ab" 0) 200000))");
}

TEST(Nonlinear, RefutesHongsProblems) {
  std::string declarations;
  std::string squares = "0";
  std::string factors = "1";
  for (int n = 1; n <= 20; ++n) {
    declarations += fmt::format("(declare-const x{} Real)", n);
    squares += fmt::format(" (* x{0} x{0})", n);
    factors += fmt::format(" x{}", n);
    expect_answer("unsat", declarations,
                  fmt::format("(< (+ {}) 1) (> (* {}) 1)", squares, factors));
  }
}

TEST(Nonlinear, FindsIntegerAndRationalModels) {
  expect_answer("sat", kInts, "(= (+ (* x x) (* y y)) (* z z)) (< 5 x y z)");
  expect_answer("sat", kInts, "(= (* x y) 1001) (< 7 x y)");
  expect_answer("unsat", kInts, "(= (* x x) 2)");
  expect_answer("sat", kReals, "(= (* 9 x x) 4)");
  expect_answer("unsat", kReals, "(< (+ (* x x) (* y y)) (* 2 x y))");
  expect_answer("sat", kReals, "(= (* x y) 1) (> (* x x x) 30) (< (+ x y) 4)");
  expect_answer("unsat", kReals, "(< (+ (* x x) (* y y)) 1) (> (+ x y) 1.5)");
}

TEST(Nonlinear, DivisionByAnyTermIsOpenAtZero) {
  expect_answer("unsat", kInts, "(> y 0) (distinct (div (* x y) y) x)");
  expect_answer("sat", kInts, "(distinct (div (* x y) y) x)");
  expect_answer("unsat", kInts, "(distinct y 0) (< (mod x y) 0)");
  expect_answer("unsat", kInts, "(= y z 0) (distinct (mod x y) (mod x z))");
  expect_answer("unsat", kReals, "(distinct y 0) (distinct (* y (/ x y)) x)");
  expect_answer("sat", kReals, "(distinct (* y (/ x y)) x)");
}

TEST(LazyBitBlasting, BuildsOnlyTheCircuitsThatMatter) {
  const std::string wide = "(bvmul (concat s t u s t u s t) (concat t u s t u s t u))";
  const std::vector<std::string> idle{
      fmt::format("(or (bvult s t) (= {} #x0123456789abcdef))", wide), "(bvult s t)"};
  const Search lazy(idle, {.bit_blasting = BitBlasting::Lazy});
  EXPECT_EQ(lazy.answer, Answer::Sat);
  EXPECT_LT(5 * lazy.steps, Search(idle).steps);
  EXPECT_GT(Search(idle, {.refinement = false, .bit_blasting = BitBlasting::Lazy}).steps,
            5 * lazy.steps);
  EXPECT_EQ(Search({"(= (bvmul s t) #x8f)", "(bvult #x01 s)", "(bvult s t)", "(bvult t #x0f)"},
                   {.bit_blasting = BitBlasting::Lazy})
                .answer,
            Answer::Sat);
}

TEST(Extensions, OraclesConfirmEachLemmaThatHasNoNewConstant) {
  const std::string declarations =
      "(set-logic ALL)" + declare("xyz", "String") + declare("ijk", "Int") + declare("ab", "Real");
  std::set<Inference> seen;

  for (const char* formula :
       {"(and (< (+ (* a a) (* b b)) 1.0) (> (* a b) 1.0))", "(and (= (* i j) 35) (< 1 i j))",
        R"((and (= (str.at x i) "a") (= (str.substr x j 2) "bc") (<= j i (+ j 1))))",
        R"((and (= (str.++ x "a" y) (str.++ z "b" y)) (not (str.contains z "a"))))",
        R"((and (str.in_re x ((_ re.loop 1 2) (str.to_re "ab"))) (= (str.len x) 3)))"}) {
    const Search search({formula});
    EXPECT_NE(search.answer, Answer::Unknown) << formula;
    for (const TheoryLemma& lemma : search.lemmas) {
      std::string query;
      for (const TermId literal : lemma.clause)
        query += "(assert (not " + to_smtlib(search.bench.terms, literal) + "))";
      if (lemma.inference < Reduction || query.find('@') != std::string::npos) continue;
      seen.insert(lemma.inference);
      const std::string script = declarations + query + "(check-sat)";
      EXPECT_TRUE(run(kZ3, script).out == "unsat\n" || run(kCvc5, script).out == "unsat\n")
          << query;
    }
  }
  EXPECT_THAT(seen, testing::IsSupersetOf({Reduction, Unification, SameCharacter, Language, Sign,
                                           Magnitude, TangentPlane}));
}

}  // namespace
}  // namespace rulesmith::test
