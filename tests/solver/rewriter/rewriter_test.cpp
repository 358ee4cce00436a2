#include <gtest/gtest.h>

#include "enumerator/terms/sampling/points.h"
#include "solver/eval/evaluator.h"
#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"
#include "tests/support/merging.h"
#include "tests/support/random_terms.h"

namespace rulesmith::test {
namespace {

TEST(StdRewriter, FoldsConstants) {
  expect_merged(make_std_rewriter,
                {{"(+ 1 (* 2 3))", "7"},
                 {"(div 7 2)", "3"},
                 {"(bvmul #x10 (bvnot #x01))", "#xe0"},
                 {R"((str.len (str.++ "a" "bc")))", "3"},
                 {R"((str.in_re "aa" (re.* (str.to_re "a"))))", "true"}},
                true);
}

TEST(StdRewriter, FlattensAndSorts) {
  expect_merged(make_std_rewriter,
                {{"(and p (and q r))", "(and (and r p) q p)"},
                 {"(bvor s (bvor #x01 t) #x02)", "(bvor t #x03 s)"},
                 {"(xor p (not q) p)", "(not q)"},
                 {"(bvxor (bvnot s) #x0f)", "(bvxor #xf0 s)"},
                 {R"((str.++ (str.++ x "a") (str.++ "b" y)))", R"((str.++ x "ab" y))"},
                 {"(= x y)", "(= y x)"},
                 {"(re.union R (re.union re.allchar R))", "(re.union re.allchar R)"}},
                true);
}

TEST(StdRewriter, AppliesIdentities) {
  expect_merged(make_std_rewriter,
                {{"(or p (not p))", "true"},
                 {"(ite (not p) i j)", "(ite p j i)"},
                 {"(ite p true q)", "(or q p)"},
                 {"(bvand s (bvnot s))", "#x00"},
                 {"(bvshl s #x08)", "#x00"},
                 {"(bvudiv s #x00)", "#xff"},
                 {"(bvuge s t)", "(not (bvult s t))"},
                 {"((_ rotate_right 3) ((_ rotate_left 11) s))", "s"},
                 {"((_ extract 1 0) ((_ extract 5 2) s))", "((_ extract 3 2) s)"},
                 {"(str.replace x x y)", "y"},
                 {R"((str.contains x ""))", "true"},
                 {"(str.at x i)", "(str.substr x i 1)"},
                 {"(re.* (re.* R))", "(re.* R)"},
                 {"(str.in_re x (str.to_re y))", "(= x y)"}},
                true);
}

TEST(StdRewriter, HasLinearNormalForms) {
  expect_merged(make_std_rewriter,
                {{"(- (* 2 (+ i j)) i)", "(+ j i j)"},
                 {"(* (- i) (* 2 j))", "(* j i (- 2))"},
                 {"(< (* 2 i) 3)", "(>= 1 i)"},
                 {"(= (* 2 i) (+ 1 (* 4 j)))", "false"},
                 {"(<= (/ a 2.0) b)", "(>= (- (* 2.0 b) a) 0.0)"},
                 {"(bvsub (bvadd s t) s)", "t"},
                 {"(bvmul #x80 (bvadd s s))", "#x00"},
                 {"(= (bvadd s #x01) s)", "false"},
                 {R"((str.len (str.++ x "a" x)))", "(+ 1 (* 2 (str.len x)))"}},
                true);
}

TEST(StdRewriter, KeepsApartWhatDiffers) {
  expect_merged(make_std_rewriter,
                {{"(div 1 0)", "(div 2 0)"},
                 {"(div i 0)", "0"},
                 {"(mod i 0)", "i"},
                 {"(div i i)", "1"},
                 {"(bvudiv s s)", "#x01"},
                 {"(bvsdiv s #x00)", "#xff"},
                 {"(bvashr s #x08)", "#x00"},
                 {"(str.++ x y)", "(str.++ y x)"},
                 {"(str.replace_all x x y)", "y"},
                 {"(< a 1.0)", "(<= a 0.0)"}},
                false);
}

TEST(StdRewriter, StaysSmallOnSharedTerms) {
  Workbench bench;
  TermId term = bench.parse("i");
  for (int level = 0; level < 200; ++level) term = bench.terms.make(Op::Mul, {term, term});
  const TermId normal = make_std_rewriter(bench.terms)->rewrite(term);
  EXPECT_LE(bench.terms.arguments(normal).size(), 128U);
}

TEST(StdRewriter, KeepsTheValueAndIsIdempotent) {
  TermStore terms;
  RandomTerms random(terms, 4, {.variables_per_sort = 2, .huge = false});
  const std::unique_ptr<Rewriter> rewriter = make_std_rewriter(terms);
  for (int round = 0; round < 120; ++round) {
    for (const Op op : every_operator()) {
      const TermId term = random.application(op);
      const TermId normal = rewriter->rewrite(term);
      const auto both = [&] {
        return to_smtlib(terms, term) + " gives " + to_smtlib(terms, normal);
      };
      ASSERT_EQ(rewriter->rewrite(normal), normal) << both();
      const TermId same = terms.make(Op::Equal, {term, normal});
      for (uint64_t point = 0; point < 6 && normal != term; ++point) {
        Assignment assignment{{}, seeded_open_results(point)};
        for (const TermId variable : random.variables())
          assignment.values[variable] = random.value(terms.sort(variable));
        ASSERT_TRUE(evaluate(terms, same, assignment).boolean()) << both();
      }
    }
  }
}

TEST(NoneRewriter, ChangesNothing) {
  Workbench bench;
  const TermId term = bench.parse("(+ 1 2)");
  EXPECT_EQ(make_none_rewriter(bench.terms)->rewrite(term), term);
}

}  // namespace
}  // namespace rulesmith::test
