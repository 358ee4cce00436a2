#include "enumerator/check/rule_check.h"

#include <gmock/gmock.h>

#include "enumerator/check/check_writers.h"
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

TEST(RuleCheck, ProvesOnlyARuleThatHasOneInstance) {
  EXPECT_EQ(check("(define-rule r ((x (_ BitVec 32))) (bvadd x (bvnot x)) #xffffffff)").verdict,
            RuleVerdict::Proved);
  const Finding gradual = check("(define-rule r ((x ?BitVec)) (bvor x x) x)");
  EXPECT_EQ(gradual.verdict, RuleVerdict::Tested);
  EXPECT_THAT(gradual.proved_on, testing::Contains("x: (_ BitVec 64)"));
  EXPECT_THAT(check("(define-rule r ((p Bool :list)) (or p false) (or p))").detail,
              HasSubstr("proved on 4 instances (lists of 0-3)"));
  EXPECT_EQ(check("(define-rule r ((n Int) (x (_ BitVec 4))) (rotate_left n (bvnot x)) "
                  "(bvnot (rotate_left n x)))")
                .verdict,
            RuleVerdict::Tested);
}

TEST(RuleCheck, TheSolverDoesNotVouchWithItsOwnRules) {
  // It is built in, so with that rule the proof would take no step.
  const RewriteRule rule = rare("(define-rule r ((x String)) (str.contains x x) true)").at(0);
  EXPECT_EQ(check_rule(rule, {.steps = 1}).verdict, RuleVerdict::Tested);
  EXPECT_EQ(check_rule(rule).verdict, RuleVerdict::Proved);
}

TEST(RuleCheck, ARuleThatCannotApplyIsVacuous) {
  for (const char* rule : {"(define-cond-rule r ((n Int)) (and (< n 0) (> n 0)) (abs n) 7)",
                           "(define-cond-rule r ((x ?BitVec)) (< (@bvsize x) 1) (bvnot x) x)",
                           "(define-rule r ((x ?BitVec)) (concat x x) x)"}) {
    EXPECT_EQ(check(rule).verdict, RuleVerdict::Vacuous) << rule;
  }
}

TEST(RuleCheck, MeetsANarrowConditionAndShrinksThePoint) {
  const Finding finding = check(R"((define-cond-rule r ((x String) (y String) (n Int) (m Int))
      (and (= (str.len x) 5) (= n (+ (str.len y) 1000)) (str.contains y x) (> m n))
      (str.indexof y x 0) 0))");
  EXPECT_THAT(to_text(finding), testing::ContainsRegex("n = 1006, m = 1007"));
}

}  // namespace
}  // namespace rulesmith::test
