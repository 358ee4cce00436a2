#include "enumerator/check/rule_check.h"

#include <gmock/gmock.h>

#include "enumerator/check/check_writers.h"
#include "enumerator/prove/solvers/external_prover.h"
#include "solver/rewriter/builtin_rules.h"
#include "tests/support/oracles.h"
#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

using testing::HasSubstr;

Finding check(std::string_view text) { return check_rule(rare(text).at(0)); }

TEST(RuleCheck, Z3ConfirmsACounterexampleToEachKnownMistake) {
  const std::vector<RewriteRule> rules = read_rare(Source::read(data_path("unsound.rare")));
  EXPECT_EQ(rules.size(), 19U);
  for (const RewriteRule& rule : rules) {
    const Finding finding = check_rule(rule);
    ASSERT_EQ(finding.verdict, RuleVerdict::Unsound) << rule.name;
    EXPECT_TRUE(confirms(kZ3, finding)) << to_text(finding);
  }
}

TEST(RuleCheck, RaisesNoFalseAlarm) {
  for (const char* name : {"sound.rare", "features.rare"}) {
    for (const RewriteRule& rule : read_rare(Source::read(data_path(name)))) {
      const Finding finding = check_rule(rule, {.steps = 1'000'000});
      EXPECT_THAT(finding.verdict, testing::AnyOf(RuleVerdict::Proved, RuleVerdict::Tested))
          << to_text(finding);
    }
  }
}

TEST(RuleCheck, FindsFaultsThatOnlySomeInstancesHave) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"((x ?BitVec)) (bvslt (@bv 0 (@bvsize x)) (bvor (bvand x (bvnot x)) (@bv 1 (@bvsize x)))) "
       "true",
       "x: (_ BitVec 1)"},
      {"((x ?BitVec)) (bvlshr x (@bv 64 (@bvsize x))) (ite (< (@bvsize x) 7) x (bvsub x x))",
       "x: (_ BitVec 65)"},
      {"((x ?) (y ?)) (and (< (+ x x) (+ y y)) (< (* (- y x) (- y x)) (- y x))) false", "Real"},
      {"((xs ?BitVec :list)) (bvxor xs) (bvor xs)", "xs: [(_ BitVec 1) (_ BitVec 1)]"},
      {"((xs Int :list) (y Int)) (- (+ xs y) y) (* xs)", "xs: []"},
      {"((x (_ BitVec 32))) (= (bvadd x (bvshl x #x00000007)) #x9e3779b9) false", ""}};
  for (const auto& [rule, instance] : cases) {
    const Finding finding = check("(define-rule r " + rule + ")");
    EXPECT_EQ(finding.verdict, RuleVerdict::Unsound) << rule;
    EXPECT_THAT(finding.detail, HasSubstr(instance));
  }
}

TEST(RuleCheck, AProofNamesItsArgument) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"((x (_ BitVec 32))) (bvadd x (bvnot x)) #xffffffff", "by the solver"},
      {"((x ?BitVec)) (bvnot (bvnot x)) x", "by the laws of a ring, for every width"},
      {"((x ?BitVec) (y ?BitVec)) (bvule (bvand x y) y) true",
       "by an automaton over bits, for every width"},
      {"((p Bool :list)) (or p false) (or p)", "by trying every input, for every list length"},
      {"((c Bool) (x ?) (y ?)) (ite (not c) x y) (ite c y x)", "by the solver, for every sort"},
      {"((a ?Array) (i ?BitVec) (v ?)) (select (store a i v) i) v",
       "by the solver, for every width and sort"},
      {"((x ?BitVec) (y ?BitVec) (k Int)) (extract k 0 (bvmul x y)) (bvmul (extract k 0 x) "
       "(extract k 0 y))",
       "by the laws of a ring, for every width and index"},
      {"((a ?Array) (i ?)) (store a i (select a i)) a", "by the solver, for every sort"},
      {"((n Int) (x ?BitVec)) (rotate_left n (bvnot x)) (bvnot (rotate_left n x))",
       "by the bits at unknown positions, for every width and index"},
      {"((x ?BitVec) (ys ?BitVec :list)) (extract (- (@bvsize x) 1) 0 (concat ys x)) x",
       "by the laws of a ring and the bits at unknown positions, for every width, index and "
       "list length"}};
  for (const auto& [rule, argument] : cases) {
    const Finding finding = check("(define-rule r " + rule + ")");
    EXPECT_EQ(finding.verdict, RuleVerdict::Proved) << rule;
    EXPECT_EQ(finding.argument, argument) << rule;
    EXPECT_FALSE(finding.is_for_strings_only) << rule;
  }
}

TEST(RuleCheck, ANumeralDoesNotMakeAProofForIntsOneForEverySort) {
  for (const char* rule :
       {"((x ?)) (> x 0) (>= x 1)", "((x ?) (y ?)) (< x y) (<= (+ x 1) y)",
        "((x ?) (xs ? :list)) (> (+ x xs) 0) (>= (+ x xs) 1)",
        "((x ?) (ss String :list) (ns Int :list)) (> (+ x ss ns) 0) (>= (+ x ss ns) 1)",
        "((a ?Array) (i ?)) (> (select a i) 0) (>= (select a i) 1)"}) {
    const Finding finding = check(fmt::format("(define-rule r {})", rule));
    EXPECT_EQ(finding.verdict, RuleVerdict::Tested) << rule;
    EXPECT_THAT(finding.open, HasSubstr("a Real for ?")) << rule;
    EXPECT_TRUE(finding.has_undecided_instance) << rule;
  }
  EXPECT_EQ(check("(define-rule r ((x ?)) (< x (+ x 1)) true)").verdict, RuleVerdict::Proved);
  EXPECT_EQ(check("(define-rule r ((x ?)) (mod (* 2 x) 2) 0)").verdict, RuleVerdict::Proved);
}

TEST(RuleCheck, AnIntBesideARealIsConvertedInListsAndArraysToo) {
  const std::vector<std::pair<std::string, RuleVerdict>> cases{
      {"((ns Int :list) (r Real)) (+ ns r) r", RuleVerdict::Unsound},
      {"((ns Int :list)) (* ns 1.5) 1.5", RuleVerdict::Unsound},
      {"((ns Int :list) (r Real)) (- (+ ns r) r) (+ ns)", RuleVerdict::Proved},
      {"((a (Array Int Real)) (i Int)) (> (select a i) 0) (>= (select a i) 1)",
       RuleVerdict::Unsound},
      {"((a (Array Int Real)) (i Int)) (select (store a i 1) i) 1", RuleVerdict::Proved},
      {"((a ?Array) (i ?)) (select (store a i 1) i) 1", RuleVerdict::Proved}};
  for (const auto& [rule, verdict] : cases)
    EXPECT_EQ(check("(define-rule r " + rule + ")").verdict, verdict) << rule;
}

TEST(RuleCheck, TheValueOfAConstantFitsItsWidthJustWhereMatchingBindsIt) {
  const std::vector<std::pair<std::string, RuleVerdict>> cases{
      {"((x ?BitVec) (c Int)) (= x (@bv c (@bvsize x))) (= (bv2nat x) c)", RuleVerdict::Proved},
      {"((c Int)) (+ (bv2nat (@bv c 4)) c) (* 2 c)", RuleVerdict::Proved},
      {"((c Int)) (= (bv2nat (@bv c 8)) (bv2nat (@bv c 4))) true", RuleVerdict::Proved},
      {"((c Int)) (= (bv2nat (@bv c 4)) (bv2nat (@bv c 8))) true", RuleVerdict::Proved},
      {"((c Int) (x (_ BitVec 8))) (ite (= c 673) (bvadd x (@bv (bv2nat (@bv c 4)) 8)) x) x",
       RuleVerdict::Unsound},
      {"((c Int)) (< c (* 4 (@bvsize (@bv c 4)))) true", RuleVerdict::Unsound}};
  for (const auto& [rule, verdict] : cases)
    EXPECT_EQ(check("(define-rule r " + rule + ")").verdict, verdict) << rule;
}

TEST(RuleCheck, AnEmptyListKeepsItsDeclaredWidth) {
  const Finding finding = check(R"((define-rule r ((xs (_ BitVec 4) :list) (y (_ BitVec 4)))
      (@bvsize (concat y xs (bvor xs))) (+ 4 (@bvsize (concat y xs)))))");
  EXPECT_EQ(finding.verdict, RuleVerdict::Proved) << to_text(finding);
}

TEST(RuleCheck, DrawsArraysOfArrays) {
  const Finding finding = check(R"((define-cond-rule r ((a ?Array) (b ?Array) (i ?) (j ?))
      (= (select (select a i) j) (select (select b i) j)) (select a i) (select b i)))");
  EXPECT_EQ(finding.verdict, RuleVerdict::Unsound) << to_text(finding);
}

TEST(RuleCheck, AnotherProverGetsClaimsAboutListsAndSortsWhateverTheNames) {
  const Budget budget;
  const auto z3 = std::make_shared<const ExternalProver>("z3 -in", 20, budget);
  const auto check_by_z3 = [&](std::string_view text) {
    return check_rule(rare(text).at(0), {.steps = 0, .external = z3});
  };
  for (const char* rule :
       {"(define-rule r ((a ?Array) (i ?) (v ?)) (select (store a i v) i) v)",
        "(define-rule r ((n Int) (ns Int :list)) (- (+ (* ns) (+ n ns)) (+ ns)) (+ n (* ns)))"}) {
    EXPECT_THAT(check_by_z3(rule).argument, HasSubstr("the external prover")) << rule;
  }

  // The loop is empty, but the parameter is not.
  const Finding shadowed = check_by_z3(R"((define-cond-rule r
      ((re.none RegLan) (r RegLan) (s String) (n Int) (m Int) (k Int))
      (and (> n m) (= (mod (* 7 k) 100003) 4711))
      (str.in_re s (re.loop n m r)) (str.in_re s re.none)))");
  EXPECT_NE(shadowed.verdict, RuleVerdict::Proved);
}

TEST(RuleCheck, AProofSaysIfAListCanHaveNoOperand) {
  for (const char* rule : {"((xs Bool :list) (s String)) (str.++ xs s) s",
                           "((xs (_ BitVec 4) :list) (y (_ BitVec 8))) (bvadd xs y) y"}) {
    EXPECT_THAT(check(fmt::format("(define-rule r {})", rule)).argument,
                testing::EndsWith("but xs is empty in every instance"))
        << rule;
  }
}

TEST(RuleCheck, AProofSaysIfTheRightSideIsNotAlwaysWellSorted) {
  for (const char* rule :
       {"((x ?BitVec) (k Int)) (sign_extend k x) x", "((x ?BitVec)) (bvneg x) (bvand x #b1)",
        "((x ?) (y ?)) (= x y) (not (xor x y))", "((x ?)) (to_int x) x"}) {
    EXPECT_THAT(check(fmt::format("(define-rule r {})", rule)).argument,
                testing::EndsWith("but only where the right side is well-sorted"))
        << rule;
  }
}

TEST(RuleCheck, ProvesAListUnderTwoOperators) {
  const std::string parameters = "(define-rule r ((p Bool) (qs Bool :list)) ";
  EXPECT_EQ(check(parameters + "(=> (and qs p) (or p qs)) true)").verdict, RuleVerdict::Proved);
  // Each holds for a list of one operand, but not for none, or not for two.
  EXPECT_EQ(check(parameters + "(=> (and qs) (or qs)) true)").verdict, RuleVerdict::Unsound);
  EXPECT_EQ(check(parameters + "(or qs) (xor qs))").verdict, RuleVerdict::Unsound);
}

TEST(RuleCheck, ProvesARuleOfFewWidthsOneByOne) {
  // No argument for every width counts bits.
  const Finding finding = check(R"((define-cond-rule r ((x ?BitVec)) (<= (@bvsize x) 5)
      (bvadd (bvpopcount x) (bvpopcount (bvnot x))) (@bv (@bvsize x) (@bvsize x))))");
  EXPECT_EQ(finding.verdict, RuleVerdict::Proved);
  EXPECT_EQ(finding.argument, "by trying every input, for every width");
}

TEST(RuleCheck, SaysThatSequencesAreProvedForStringsOnly) {
  for (const char* rule :
       {"(define-rule r ((s ?Seq)) (str.contains s s) true)",
        "(define-rule r ((s ?Seq :list) (t ?Seq)) (str.contains (str.++ s t) t) true)"}) {
    const Finding finding = check(rule);
    EXPECT_EQ(finding.verdict, RuleVerdict::Proved) << rule;
    EXPECT_TRUE(finding.is_for_strings_only) << rule;
  }
}

TEST(RuleCheck, ATestedRuleSaysWhatIsLeftOpen) {
  const Finding each = check(
      "(define-rule r ((x ?BitVec) (y ?BitVec)) "
      "(bvadd (bvpopcount (bvand x y)) (bvpopcount (bvand x (bvnot y)))) (bvpopcount x))");
  EXPECT_EQ(each.verdict, RuleVerdict::Tested);
  EXPECT_THAT(each.proved_on, testing::Contains("x: (_ BitVec 4), y: (_ BitVec 4)"));
  EXPECT_THAT(each.open, testing::EndsWith("other widths"));

  const RewriteRule hard = rare("(define-rule r ((x Int)) (< x (+ x 1)) true)").at(0);
  const Finding undecided = check_rule(hard, {.steps = 0});
  EXPECT_EQ(undecided.open, "all other points");
  EXPECT_TRUE(undecided.has_undecided_instance);
}

TEST(RuleCheck, ARuleThatFailsOnlyFarFromTheInstancesIsNotProved) {
  for (const char* rule : {"((x ?BitVec)) (= (mod (* 7 (@bvsize x)) 1000003) 999) false",
                           "((xs Int :list)) (= (+ xs) 123456789123) false",
                           "((x ?) (y ?) (z ?)) (distinct x y z) false"}) {
    const RewriteRule parsed = rare(fmt::format("(define-rule r {})", rule)).at(0);
    EXPECT_NE(check_rule(parsed, {.steps = 1'000'000}).verdict, RuleVerdict::Proved) << rule;
  }
}

TEST(RuleCheck, TheSolverDoesNotVouchWithItsOwnRules) {
  // It is built in, so with that rule the proof would take no step.
  const RewriteRule rule = rare("(define-rule r ((x String)) (str.contains x x) true)").at(0);
  EXPECT_EQ(check_rule(rule, {.steps = 1}).verdict, RuleVerdict::Tested);
  EXPECT_EQ(check_rule(rule).verdict, RuleVerdict::Proved);
}

TEST(RuleCheck, ARuleThatCannotApplyIsVacuousAndSaysWhy) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"(define-cond-rule r ((n Int)) (and (< n 0) (> n 0)) (abs n) 7)",
       "the condition (> n 0) contradicts"},
      {"(define-cond-rule r ((x ?BitVec)) (< (@bvsize x) 1) (bvnot x) x)",
       "the condition (< (@bvsize x) 1) contradicts"},
      {"(define-cond-rule r ((x ?BitVec)) (bvult x x) (bvnot x) x)",
       "the condition (bvult x x) never holds"},
      {"(define-rule r ((x ?BitVec)) (concat x x) x)",
       "the sorts of its sides never agree, as with (_ BitVec 2) and (_ BitVec 1)"},
      {"(define-rule r ((x ?BitVec)) (= (zero_extend 1 x) x) false)",
       "the sorts of the operands of (= (zero_extend 1 x) x) never agree"},
      {"(define-rule r ((x ?BitVec)) (extract (@bvsize x) 0 x) x)",
       "an index or a width of (extract (@bvsize x) 0 x) is never in range"},
      {"(define-rule r ((x ?)) (+ x (str.len x)) x)", "x is Int or Real where String is needed"},
      {"(define-rule r ((x ?BitVec)) (bvult x x) x)", "the left is Bool and the right is ?BitVec"}};
  for (const auto& [rule, cause] : cases) {
    const Finding finding = check(rule);
    EXPECT_EQ(finding.verdict, RuleVerdict::Vacuous) << rule;
    EXPECT_THAT(finding.detail, HasSubstr(cause));
  }
}

TEST(RuleCheck, TheCacheKeepsAWholeProofAndItsArgument) {
  const Budget budget;
  ProofCache written(budget);
  const RewriteRule rule = rare("(define-rule r ((x ?BitVec)) (bvlshr x x) (bvsub x x))").at(0);
  const Finding first = check_rule(rule, {.cache = &written});
  EXPECT_FALSE(first.is_cached);

  ProofCache read(budget);
  read.read(Source("cache.json", written.to_json()));
  const Finding second = check_rule(rule, {.steps = 0, .cache = &read});
  EXPECT_TRUE(second.is_cached);
  EXPECT_EQ(second.verdict, RuleVerdict::Proved);
  EXPECT_EQ(second.argument, first.argument);
}

TEST(RuleCheck, TheCacheTellsAParameterFromTheConstantOfItsName) {
  const Budget budget;
  ProofCache cache(budget);
  const std::string start = "(define-rule r ((re.none RegLan) (x ?)) (ite (= x x) re.none re.all) ";
  EXPECT_EQ(check_rule(rare(start + "re.none)").at(0), {.cache = &cache}).verdict,
            RuleVerdict::Proved);
  EXPECT_EQ(check_rule(rare(start + "re.nostr)").at(0), {.cache = &cache}).verdict,
            RuleVerdict::Unsound);
}

TEST(RuleCheck, NineInTenOfTheBuiltinRulesAreProved) {
  size_t proved = 0;
  size_t count = 0;
  for (const RewriteRule& rule : builtin_rules()) {
    if (check_rule(rule).verdict == RuleVerdict::Proved) ++proved;
    ++count;
  }
  EXPECT_GE(10 * proved, 9 * count) << proved << " of " << count;
}

TEST(RuleCheck, MeetsANarrowConditionAndShrinksThePoint) {
  const Finding finding = check(R"((define-cond-rule r ((x String) (y String) (n Int) (m Int))
      (and (= (str.len x) 5) (= n (+ (str.len y) 1000)) (str.contains y x) (> m n))
      (str.indexof y x 0) 0))");
  EXPECT_THAT(to_text(finding), testing::ContainsRegex("n = 1006, m = 1007"));
}

}  // namespace
}  // namespace rulesmith::test
