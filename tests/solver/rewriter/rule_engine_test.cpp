#include <fmt/core.h>
#include <gmock/gmock.h>

#include "solver/formats/egg/egg.h"
#include "solver/rewriter/engine/rule_set.h"
#include "solver/rewriter/engine/term_order.h"
#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"
#include "tests/support/random_terms.h"
#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

using testing::UnorderedElementsAre;

std::string rewritten(std::span<const RewriteRule> rules, std::string_view term,
                      const RewriterFactory& base = make_none_rewriter) {
  Workbench bench;
  return to_smtlib(bench.terms,
                   rewriter_with(rules, base)(bench.terms)->rewrite(bench.parse(term)));
}

std::vector<std::string> cycle_of(std::string_view rules, std::string_view term) {
  try {
    rewritten(rare(rules), term);
  } catch (const RewriteLoop& loop) {
    return loop.rules();
  }
  return {};
}

TEST(RuleEngine, MatchesModuloCommutativityAndInsideLongerOperandLists) {
  const auto rules = rare("(define-rule r ((a ?BitVec) (b ?BitVec)) (bvand a (bvor a b)) a)");
  EXPECT_EQ(rewritten(rules, "(bvand (bvor t s) s)"), "s");
  EXPECT_EQ(rewritten(rules, "(bvand (bvor t u s) #x0f s)"), "(bvand s #x0f)");
  EXPECT_EQ(rewritten(rules, "(bvand (bvor t u) s)"), "(bvand (bvor t u) s)");
}

TEST(RuleEngine, KeepsTheOrderOfRulesThatAreFiledByAConstant) {
  std::string text;
  for (int n = 0; n < 1000; ++n) {
    text += fmt::format("(define-rule r{0} ((a Int)) (div (- a {0}) 7) {0})", n);
    if (n == 800) text += "(define-rule any ((a Int) (b Int)) (div a b) b)";
  }
  const auto rules = rare(text);
  EXPECT_EQ(rewritten(rules, "(div (- i 3) 7)"), "3");
  EXPECT_EQ(rewritten(rules, "(div (- i 700) 7)"), "700");
  EXPECT_EQ(rewritten(rules, "(div (- i 900) 7)"), "7");
  EXPECT_EQ(rewritten(rules, "(div i j)"), "j");
}

TEST(RuleEngine, AListTakesAnyNumberOfOperandsInOrder) {
  const auto rules = rare(R"((define-rule r ((as String :list) (bs String :list))
                               (str.len (str.++ as "-" bs)) (+ 1 (str.len (str.++ bs as)))))");
  EXPECT_EQ(rewritten(rules, R"((str.len (str.++ x y "-" z)))"), "(+ 1 (str.len (str.++ z x y)))");
  EXPECT_EQ(rewritten(rules, R"((str.len (str.++ "-" z)))"), "(+ 1 (str.len z))");
  EXPECT_EQ(rewritten(rules, R"((str.len "-"))"), R"((+ 1 (str.len "")))");
}

TEST(RuleEngine, AnOperatorWithOneOperandMatchesOnlyTermsOfItsSort) {
  const auto rules = rare(R"((define-rule r ((a ?) (as ? :list) (b ?) (c ?))
                               (distinct (and a as) b c) false))");
  EXPECT_EQ(rewritten(rules, "(distinct p q r)"), "false");
  EXPECT_EQ(rewritten(rules, "(distinct i j k)"), "(distinct i j k)");
}

TEST(RuleEngine, AnEmptyListKeepsItsDeclaredSort) {
  const auto rules = rare(R"((define-rule r ((a ?BitVec) (as (_ BitVec 4) :list))
                               (bv2nat (bvand a as)) (@bvsize (bvand as))))");
  EXPECT_EQ(rewritten(rules, "(bv2nat s)"), "4");
}

TEST(RuleEngine, SortsLimitWhatAParameterTakes) {
  const auto rules = rare(R"((define-rule a ((x ?BitVec)) (= x x) true)
                             (define-rule b ((x (_ BitVec 4))) (bvnot (bvnot x)) x))");
  EXPECT_EQ(rewritten(rules, "(and (= s s) (= i i))"), "(and true (= i i))");
  EXPECT_EQ(rewritten(rules, "(bvnot (bvnot s))"), "(bvnot (bvnot s))");
}

TEST(RuleEngine, FiresOnlyWhenItCanShowTheCondition) {
  const auto rules = rare("(define-cond-rule r ((n Int) (m Int)) (< m n) (distinct n m) true)");
  EXPECT_EQ(rewritten(rules, "(distinct (+ i 1) i)"), "true");
  EXPECT_EQ(rewritten(rules, "(distinct i j)"), "(distinct i j)");
}

TEST(RuleEngine, AnInstanceWhoseSidesAreTheSameIsNoLoop) {
  const auto rules = rare("(define-cond-rule r ((a Int) (b Int)) (= a b) (- a b) (- a a))");
  EXPECT_EQ(rewritten(rules, "(- i i)", make_std_rewriter), "0");
}

TEST(RuleEngine, AConstantMatchesOnlyValuesAndIsFolded) {
  const auto rules = rare(R"((define-cond-rule r ((x ?BitVec) (c ?BitVec :const))
      (= (bvpopcount c) (@bv 1 (@bvsize c))) (bvurem x c) (bvand x (bvsub c (@bv 1 (@bvsize x))))))");
  EXPECT_EQ(rewritten(rules, "(bvurem s #x08)"), "(bvand s #x07)");
  EXPECT_EQ(rewritten(rules, "(bvurem s (bvadd #x01 #x03))"), "(bvand s #x03)");
  EXPECT_EQ(rewritten(rules, "(bvurem s #x06)"), "(bvurem s #x06)");

  const auto sums = rare("(define-rule r ((x Int) (c Int :const)) (- x c) (+ x (* 2 3) (- c)))");
  EXPECT_EQ(rewritten(sums, "(- i 4)"), "(+ i (* 2 3) (- 4))");
  EXPECT_EQ(rewritten(sums, "(- i (div 8 2))"), "(+ i (* 2 3) (- 4))");
  EXPECT_EQ(rewritten(sums, "(- i j)"), "(- i j)");
  EXPECT_EQ(rewritten(sums, "(- i (+ j 1))"), "(- i (+ j 1))");
}

TEST(RuleEngine, ARuleThatReducesAConstantStopsWhenItIsReduced) {
  const auto rules = rare(R"((define-rule r ((x ?BitVec) (c ?BitVec :const) (d ?BitVec :const))
                               (bvand (bvor x c) d) (bvand (bvor x (bvand c d)) d)))");
  EXPECT_EQ(rewritten(rules, "(bvand #x05 (bvor #x06 s))"), "(bvand (bvor s #x04) #x05)");
  EXPECT_EQ(rewritten(rules, "(bvand #x05 (bvor #x04 s))"), "(bvand #x05 (bvor #x04 s))");
}

TEST(RuleEngine, AConstantMatchesSymbolicConstantsWithoutGrowingThem) {
  Workbench bench;
  bench.variables.push_back(bench.terms.symbolic_constant("c0", Sort::bit_vector(8)));
  const auto rules = rare(R"((define-rule r ((x (_ BitVec 8)) (c (_ BitVec 8) :const))
                               (bvshl x c) (bvmul x (bvshl #x01 c))))");
  const auto rewriter = rewriter_with(rules, make_none_rewriter)(bench.terms);
  EXPECT_EQ(to_smtlib(bench.terms, rewriter->rewrite(bench.parse("(bvshl s (bvneg c0))"))),
            "(bvmul s (bvshl #x01 (bvneg c0)))");
}

TEST(RuleEngine, ComputesParametersFromTheCondition) {
  const auto rules = rare(R"((define-cond-rule r ((x ?BitVec) (n Int) (w Int) (top Int))
      (and (= top (- w 1)) (< 0 n w)) (bvlshr x (@bv n w)) (concat (@bv 0 n) (extract top n x))))");
  EXPECT_EQ(rewritten(rules, "(bvlshr s #x03)"), "(concat #b000 ((_ extract 7 3) s))");
  EXPECT_EQ(rewritten(rules, "(bvlshr s #x09)"), "(bvlshr s #x09)");
}

TEST(RuleEngine, TheValueOfAConstantIsUnsignedAlsoWhereItsWidthIsComputed) {
  const auto rules = rare(R"((define-rule r ((x ?BitVec) (n Int) (c Int))
      (=> (= x (@bv c (@bvsize x))) (< n c)) (=> (= (bv2nat x) c) (< n c))))");
  EXPECT_EQ(rewritten(rules, "(=> (= s #x01) (< i 1))"), "(=> (= (bv2nat s) 1) (< i 1))");
  EXPECT_EQ(rewritten(rules, "(=> (= s #x01) (< i 257))"), "(=> (= s #x01) (< i 257))");
}

TEST(RuleEngine, AReversedRuleTakesOnlyValuesThatItsLeftSideCouldMatch) {
  const auto rules = rare("(define-rule r ((c Int)) (bv2nat (@bv c 4)) (abs c))");
  Workbench bench;
  RuleSet set;
  ASSERT_EQ(set.add(rules[0], RuleSet::Use::BothWays), std::nullopt);
  const auto fold = [&](Operator head, Terms arguments) {
    return bench.terms.constant(
        value_if_fixed(bench.terms, bench.terms.make(head, arguments)).value());
  };
  const auto matches = [&](std::string_view term) {
    return set.find({bench.terms, fold}, bench.parse(term), [](const Match&) { return true; });
  };
  EXPECT_TRUE(matches("(abs 15)"));
  EXPECT_FALSE(matches("(abs 16)"));
}

TEST(RuleEngine, GoesOnAtTheHoleOfAFixedPointRule) {
  const auto rules = rare(R"((define-rule* r ((a Bool) (b Bool) (cs Bool :list))
                               (not (or a b cs)) (not (or b cs)) (and (not a) _)))");
  EXPECT_EQ(rewritten(rules, "(not (or p q r))"), "(and (not p) (and (not q) (not r)))");
}

TEST(RuleEngine, EquationsEndAndAgreeOnANormalForm) {
  const auto rules = egg(R"((+ ?a ?b) ==> (+ ?b ?a)
      (+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)
      ?a <=> (+ ?a 0))",
                         Sort::integer());
  EXPECT_EQ(rewritten(rules, "(+ (+ k 0) (+ j i))"), rewritten(rules, "(+ (+ i k) j)"));
  const auto swap = rare("(define-rule r ((a ?) (b ?)) (= a b) (= b a))");
  EXPECT_EQ(rewritten(swap, "(= j i)"), rewritten(swap, "(= i j)"));
}

TEST(RuleEngine, AStepThatTheRewriterUndoesIsNoLoop) {
  const auto rules = rare("(define-rule r ((a Bool) (b Bool)) (or (not a) b) (=> a b))");
  EXPECT_EQ(rewritten(rules, "(=> p q)", make_std_rewriter),
            rewritten({}, "(=> p q)", make_std_rewriter));
}

TEST(RuleEngine, ALoopIsReportedWithTheRulesInItsCycle) {
  EXPECT_THAT(cycle_of(R"((define-rule enter ((a Int) (b Int)) (>= a b) (not (< a b)))
                          (define-rule there ((a Int) (b Int)) (< a b) (> b a))
                          (define-rule back ((a Int) (b Int)) (> a b) (< b a)))",
                       "(>= i j)"),
              UnorderedElementsAre("there", "back"));
  EXPECT_THAT(cycle_of("(define-rule grow ((a Int)) (abs a) (abs (- a)))", "(abs i)"),
              UnorderedElementsAre("grow"));
}

TEST(TermOrder, IsTotalAndKeptByAContext) {
  TermStore terms;
  RandomTerms random(terms, 1, {.widths = {4}, .variables_per_sort = 2, .huge = false});
  std::vector<TermId> all;
  for (int round = 0; round < 15; ++round) {
    for (const Op op : {Op::BvAdd, Op::BvNot, Op::BvShl, Op::RotateLeft})
      all.push_back(random.application(op));
  }
  TermOrder order(terms);
  std::ranges::sort(all, [&](TermId a, TermId b) { return order.less(a, b); });
  for (size_t i = 0; i < all.size(); ++i) {
    for (size_t j = i; j < all.size(); ++j) {
      EXPECT_FALSE(order.less(all[j], all[i]));
      EXPECT_EQ(order.less(terms.make(Op::BvUdiv, {all[0], all[i]}),
                           terms.make(Op::BvUdiv, {all[0], all[j]})),
                all[i] != all[j]);
    }
  }
}

}  // namespace
}  // namespace rulesmith::test
