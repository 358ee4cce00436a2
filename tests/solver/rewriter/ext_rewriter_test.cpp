#include "solver/rewriter/ext/ext_rewriter.h"

#include <string>

#include <gtest/gtest.h>

#include "solver/term/transform.h"
#include "tests/support/fixtures.h"
#include "tests/support/merging.h"

namespace rulesmith::test {
namespace {

void expect_same(const Pairs& pairs) { expect_merged(make_ext_rewriter, pairs, true); }

TEST(ExtRewriter, HasEveryExampleOfThePaper) {
  expect_same(
      {{"(str.contains (str.replace x y z) z)", "(or (str.contains x y) (str.contains x z))"},
       {"(str.replace x (str.replace x y x) x)", "x"},
       {"(bvadd s #x01)", "(bvneg (bvnot s))"},
       {"(bvsub s (bvand s t))", "(bvand s (bvnot t))"},
       {"(bvand s (bvnot s))", "#x00"},
       {R"((= (str.++ x "A") "AA"))", R"((= x "A"))"},
       {R"((= (str.++ x "A") "A"))", R"((= x ""))"},
       {R"((= "BBB" (str.++ x "B" y)))", R"((= "BB" (str.++ x y)))"},
       {"(bvand (concat s t) (concat #x00 u))", "(concat #x00 (bvand t u))"}});
}

TEST(ExtRewriter, SmallFormulasAreCanonical) {
  expect_same({{"(and p (or q r))", "(not (ite p (and (not q) (not r)) true))"},
               {"(= p (= q r))", "(ite r (= q p) (xor p q))"},
               {"(=> (=> (=> p q) p) p)", "true"},
               {"(and (= x y) (= y z))", "(and (= x z) (= z y))"},
               {"(and (< i 3) (< i 5) (> i 1))", "(= i 2)"},
               {"(or (bvult s t) (= s t))", "(bvule s t)"}});
}

TEST(ExtRewriter, LargeFormulasGetNegationNormalFormAndPropagation) {
  const std::string many = "(< a 1.0) (< b 1.0) (= s t) (= t u) (= x y) (= y z) (= i j)";
  expect_same({{"(not (and p " + many + "))", "(or (not p) (not (and " + many + ")))"},
               {"(and p (or (not p) " + many + "))", "(and p (or " + many + "))"},
               {"(ite p (ite (or p " + many + ") i j) k)", "(ite p i k)"}});
}

TEST(ExtRewriter, ConditionsMoveOutAndTellTheirBranches) {
  expect_same({{"(+ (ite p i j) (ite p j i))", "(+ i j)"},
               {"(ite (= i 3) (+ i j) (+ j i))", "(+ i j)"},
               {"(ite (= s t) s t)", "t"},
               {"(ite (<= i j) i j)", "(ite (<= j i) j i)"},
               {"(ite p (ite q i j) j)", "(ite (and q p) i j)"},
               {"(ite (<= i 0) \"\" (str.substr x 0 i))", "(str.substr x 0 i)"}});
}

TEST(ExtRewriter, BitVectorsHaveAPolynomialForm) {
  expect_same({{"(bvmul s (bvneg t))", "(bvneg (bvmul s t))"},
               {"(bvmul (bvnot s) t)", "(bvneg (bvmul t (bvadd s #x01)))"},
               {"(bvmul (bvshl s u) t)", "(bvmul s (bvshl t u))"},
               {"(bvadd (bvor s t) (bvand s t))", "(bvadd s t)"},
               {"(bvsub (bvor s t) (bvand s t))", "(bvxor s t)"},
               {"(bvor s (bvneg s))", "(bvneg (bvand s (bvneg s)))"},
               {"(bvand (bvadd s t) #x01)", "(bvand (bvxor s t) #x01)"}});
}

TEST(ExtRewriter, KnowsShiftsComparisonsAndDivision) {
  expect_same({{"(bvlshr (bvand s t) s)", "#x00"},
               {"(bvand (bvshl s t) t)", "#x00"},
               {"(bvlshr (bvshl s t) t)", "(bvand s (bvlshr #xff t))"},
               {"(bvshl (bvlshr s #x02) #x02)", "(bvand s #xfc)"},
               {"(bvlshr (bvxor s t) u)", "(bvxor (bvlshr t u) (bvlshr s u))"},
               {"(bvashr (bvashr s t) u)", "(bvashr (bvashr s u) t)"},
               {"(bvmul (bvlshr s t) (bvlshr t s))", "#x00"},
               {"(= (bvxor s t) #x00)", "(= s t)"},
               {"(= (bvor s t) t)", "(= (bvand s t) s)"},
               {"(= (bvmul #x03 s) #x01)", "(= s #xab)"},
               {"(= (bvadd s s) #x01)", "false"},
               {"(bvult (bvnot s) (bvnot t))", "(bvult t s)"},
               {"(bvule (bvand s t) (bvor s u))", "true"},
               {"(bvslt (bvlshr s #x01) #x00)", "false"},
               {"(bvudiv s s)", "(ite (= s #x00) #xff #x01)"},
               {"(bvsdiv (bvlshr s #x01) #x04)", "(bvlshr s #x03)"}});
}

TEST(ExtRewriter, SlicesSinkAndMerge) {
  expect_same(
      {{"((_ extract 11 4) (concat s t))", "(concat ((_ extract 3 0) s) ((_ extract 7 4) t))"},
       {"(concat ((_ extract 7 3) s) ((_ extract 2 0) s))", "s"},
       {"((_ extract 3 0) (bvmul s (bvnot t)))",
        "(bvmul ((_ extract 3 0) s) (bvnot ((_ extract 3 0) t)))"},
       {"((_ sign_extend 2) ((_ sign_extend 3) s))", "((_ sign_extend 5) s)"},
       {"((_ extract 3 0) (bvlshr s #x04))", "((_ extract 7 4) s)"},
       {"((_ rotate_left 4) (concat ((_ extract 3 0) s) ((_ extract 7 4) s)))", "s"},
       {"(= (concat s t) #x0102)", "(and (= s #x01) (= t #x02))"}});
}

TEST(ExtRewriter, SlicesMasksAndSumsHaveOneForm) {
  expect_same(
      {{"(concat ((_ extract 3 0) s) #x0)", "(bvmul #x10 s)"},
       {"(concat ((_ extract 7 4) s) #xf)", "(bvor s #x0f)"},
       {"((_ zero_extend 4) ((_ extract 7 4) s))", "(bvlshr s #x04)"},
       {"((_ sign_extend 4) ((_ extract 7 4) s))", "(bvashr s #x04)"},
       {"(bvadd (concat s #x00) ((_ zero_extend 8) t))", "(concat s t)"},
       {"(bvmul #x0101 ((_ zero_extend 8) s))", "(concat s s)"},
       {"(bvadd (concat s #x01) (concat t #x01))", "(concat (bvadd s t) #x02)"},
       {"(bvneg ((_ sign_extend 8) (bvnot s)))", "(bvadd #x0001 ((_ sign_extend 8) s))"},
       {"(bvmul (concat s #x01) (concat t #x01))", "(concat (bvadd s t) #x01)"},
       {"(concat ((_ extract 7 4) (bvand s t)) ((_ extract 3 0) (bvand s t)))", "(bvand s t)"},
       {"(concat ((_ extract 7 4) (bvadd s t)) ((_ extract 3 0) (bvadd s t)))", "(bvadd s t)"},
       {"(bvlshr (concat s t) (concat u t))", "(bvlshr (concat s #x00) (concat u t))"},
       {"(bvshl s ((_ sign_extend 4) ((_ extract 3 0) t)))", "(bvshl s (bvand t #x0f))"}});
}

TEST(ExtRewriter, ComparesOnlyTheBitsThatDecide) {
  expect_same({{"(bvslt ((_ sign_extend 8) s) ((_ sign_extend 8) t))", "(bvslt s t)"},
               {"(bvslt ((_ zero_extend 8) s) ((_ zero_extend 8) t))", "(bvult s t)"},
               {"(bvult (concat u s) (concat u t))", "(bvult s t)"},
               {"(bvult (concat s #x01) (concat t #x02))", "(bvule s t)"},
               {"(bvslt ((_ sign_extend 8) s) #x0100)", "true"},
               {"(= ((_ extract 7 4) s) #x0)", "(bvult s #x10)"},
               {"(= ((_ sign_extend 8) s) #x0080)", "false"}});
}

TEST(ExtRewriter, AFineMaskIsNotCutIntoItsBits) {
  for (const char* text : {"(bvadd (bvand (concat s t) #x5555) (bvand (concat t u) #x5555))",
                           "(= (bvand (bvmul (concat s t) (concat t u)) #x5555) (concat u s))"}) {
    Workbench bench;
    ext::ExtRewriter rewriter(bench.terms, Groups::all());
    EXPECT_LT(rewriter.measure(rewriter.rewrite(bench.parse(text))).size, 32U) << text;
  }
}

TEST(ExtRewriter, ALongProductIsNotMultipliedOut) {
  TermStore terms;
  TermList factors;
  for (int i = 0; i < 15; ++i) {
    const TermId high = terms.variable("a" + std::to_string(i), Sort::bit_vector(63));
    factors.push_back(terms.make(Op::Concat, {high, terms.constant(BitVector(1, 1))}));
  }
  ext::ExtRewriter rewriter(terms, Groups::all());
  const TermId result = rewriter.rewrite(terms.make(Op::BvMul, factors));
  EXPECT_EQ(result, rewriter.make(Op::BvMul, factors));
  EXPECT_LT(terms.size(), 1000U);
}

TEST(ExtRewriter, FormulasAboutOrderHaveOneForm) {
  expect_same({{"(bvult (bvnot s) s)", "(bvslt s #x00)"},
               {"(bvult s (bvadd s #x01))", "(distinct s #xff)"},
               {"(ite (bvult s t) (bvslt s #x00) (bvslt t #x00))", "(bvslt (bvand s t) #x00)"},
               {"(bvult (bvudiv s t) (bvudiv t s))", "(bvult s t)"},
               {"(bvult s (bvurem (bvadd s t) t))", "false"},
               {"(bvult (bvudiv u s) t)", "(bvult (bvudiv u t) s)"}});
  // These agree on all the sample points.
  expect_merged(make_ext_rewriter,
                {{"(= (bvmul s s) #x31)", "false"}, {"(bvult s #x20)", "(bvult s #x21)"}}, false);
}

TEST(ExtRewriter, KnowsPolynomialsAndRemainders) {
  expect_same({{"(* (+ i j) (- i j))", "(- (* i i) (* j j))"},
               {"(* (+ a 1.0) b)", "(+ b (* b a))"},
               {"(mod (+ (* 6 i) (mod j 9) 4) 3)", "(mod (+ j 1) 3)"},
               {"(div (+ (* 4 i) j) 2)", "(+ (* 2 i) (div j 2))"},
               {"(mod (+ i j) j)", "(mod i j)"},
               {"(< (mod i 5) 5)", "true"},
               {"(>= (+ (* i i) (abs j)) 0)", "true"}});
}

TEST(ExtRewriter, KnowsLengthsAndContainment) {
  expect_same({{"(<= (str.len (str.substr x i j)) (str.len x))", "true"},
               {"(str.substr x (str.len x) i)", "\"\""},
               {"(str.substr (str.++ x y) (str.len x) (str.len y))", "y"},
               {"(str.at (str.substr x 1 3) 1)", "(str.at x 2)"},
               {"(str.contains (str.++ x y z) (str.substr y i j))", "true"},
               {"(str.contains (str.from_int i) \"a\")", "false"},
               {"(str.contains x (str.++ x y))", "(= y \"\")"},
               {"(str.prefixof (str.++ x \"a\") (str.++ x \"b\" y))", "false"},
               {"(str.suffixof x (str.++ y x))", "true"},
               {"(str.indexof (str.++ x y) x 0)", "0"},
               {"(str.replace (str.++ x y) x z)", "(str.++ z y)"},
               {"(str.to_int (str.++ x \"a\"))", "(- 1)"},
               {"(= (str.++ x \"a\") (str.++ \"b\" x))", "false"},
               {"(str.in_re (str.++ \"a\" x) (re.++ re.allchar (str.to_re y) re.all))",
                "(str.prefixof y x)"},
               {"(re.inter (re.* (str.to_re \"a\")) (re.+ (str.to_re \"b\")))", "re.none"}});
}

TEST(ExtRewriter, KeepsApartWhatDiffers) {
  expect_merged(
      make_ext_rewriter,
      {
          {"(div i i)", "1"},
          {"(div (+ i j) j)", "(+ (div i j) 1)"},
          {"(mod (* i j) j)", "0"},
          {"(bvshl s (bvadd t u))", "(bvshl (bvshl s t) u)"},
          {"(bvlshr (bvadd s t) u)", "(bvadd (bvlshr s u) (bvlshr t u))"},
          {"(= (bvadd s s) #x00)", "(= s #x00)"},
          {"(str.replace (str.replace x y x) y z)", "(str.replace x y (str.replace x y z))"},
      },
      false);
}

TEST(ExtRewriter, AGroupThatIsOffTakesNoStep) {
  Groups groups = Groups::all();
  groups.set(Group::BvPolynomial, false);
  expect_merged(ext_rewriter_with(groups), {{"(bvadd s (bvnot s))", "#xff"}}, false);
  expect_merged(ext_rewriter_with(groups), {{"(bvlshr s s)", "#x00"}}, true);
}

TEST(ExtRewriter, PatternRulesThatAreOffStayOffInLocalRewriting) {
  Workbench bench;
  const TermId term = bench.parse("(bvurem s s)");
  ext::ExtRewriter with_rules(bench.terms, Groups());
  ext::ExtRewriter without_rules(bench.terms, Groups(), {.pattern_rules = false});
  EXPECT_EQ(with_rules.rewrite_locally(term), bench.parse("#x00"));
  EXPECT_EQ(without_rules.rewrite_locally(term), term);
}

TEST(ExtRewriter, DepthAndSharingAreNoLimit) {
  const std::vector<std::pair<std::string, std::string>> steps{
      {"p", "(not (and q (or r @)))"},
      {"p", "(xor q (ite r @ (not @)))"},
      {"s", "(bvmul (bvadd @ t) (bvor @ u))"},
      {"s", "(bvlshr (bvshl (bvnot @) t) u)"},
      {"s", "((_ extract 7 0) (bvand (concat @ t) (concat u @)))"},
      {"i", "(mod (+ (abs @) j) 7)"},
      {"x", "(str.substr (str.replace @ y z) 1 (str.indexof @ y i))"},
      {"R", "(re.* (re.++ @ (str.to_re x)))"}};
  for (const auto& [leaf, step] : steps) {
    Workbench bench;
    std::string text = step;
    for (size_t at = text.find('@'); at != std::string::npos; at = text.find('@'))
      text.replace(at, 1, leaf);
    const TermId hole = bench.parse(leaf);
    const TermId context = bench.parse(text);
    TermId term = hole;
    for (int level = 0; level < 20000; ++level)
      term = substitute(bench.terms, context, {&hole, 1}, {&term, 1});
    const size_t before = bench.terms.size();
    make_ext_rewriter(bench.terms)->rewrite(term);
    EXPECT_LT(bench.terms.size(), 100 * before) << step;
  }
}

TEST(ExtRewriter, IsFarLessRedundantThanThePapers) {
  // The classes are those of grammars/counts.tsv.
  const std::vector<std::tuple<std::string, Size, double, double>> rows{
      {"bvterm4.sy", 3, 4744, 0.06}, {"bvterm4.sy", 4, 84050, 0.18}, {"bvterm32.sy", 3, 4925, 0.03},
      {"strterm.sy", 2, 4204, 0.08}, {"strpred.sy", 2, 1057, 0.12},  {"crci.sy", 7, 396, 0.10},
      {"bvpred4.sy", 3, 4350, 0.05}};
  for (const auto& [name, size, classes, most] : rows) {
    const Report report = Loaded::shipped(name).run(
        {.max_size = size, .rewriter = make_ext_rewriter, .measure = true});
    const auto normal_forms = static_cast<double>(report.sizes.back().normal_forms.value());
    EXPECT_GE(normal_forms, classes) << name;
    EXPECT_LE((normal_forms - classes) / normal_forms, most) << name;
  }
}

}  // namespace
}  // namespace rulesmith::test
