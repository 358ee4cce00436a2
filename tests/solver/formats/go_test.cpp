#include "solver/formats/go/go.h"

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <gmock/gmock.h>

#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

using GoPairs = std::vector<std::pair<std::string, std::string>>;

FormatOptions go_options() {
  static SemanticsLibrary library;
  return {.sort = {}, .semantics = library};
}

std::vector<StatedRule> go_rules(std::string_view text, const std::string& file = "in.rules") {
  return go::read_rules(Source(file, text), go_options());
}

WrittenRules go_text(const RuleToWrite& rule) { return go::write_rules({&rule, 1}, go_options()); }

TEST(GoRules, ARuleEndsWithTheLineThatCompletesIt) {
  const std::string text = R"(// One => two.
(Add8 x y) // (a|b)
  && x.Uses == 1 =>
  (Add8 y
    x)

(Neg8 x) => x)";
  const std::vector<StatedRule> rules = go_rules(text);
  ASSERT_EQ(rules.size(), 2);
  EXPECT_EQ(rules[0].name, "(Add8 x y) && x.Uses == 1 => (Add8 y x)");
  EXPECT_EQ(rules[0].line, 2);
  EXPECT_EQ(rules[1].line, 7);
  EXPECT_EQ(text.substr(rules[1].offset), rules[1].text);
}

TEST(GoRules, AlternativesAndOpenWidthsGiveCasesFromTheNarrowest) {
  std::vector<std::string> choices;
  const std::vector<StatedRule> rules = go_rules(R"(
(Or(64|8|32) x (Const(64|8|32) [c])) && (c|c) == 0 => x
(CondSelect x x _) => x
(CondSelect <t> x x _) && t.Size() == 2 => x)");
  for (const RuleCase& each : rules[0].cases) choices.push_back(each.choice);
  EXPECT_THAT(choices, testing::ElementsAre("Or8", "Or32", "Or64"));
  EXPECT_EQ(rules[1].cases.size(), 5);
  EXPECT_EQ(rules[2].cases.size(), 1);
}

TEST(GoRules, AGuardGoesBeforeTheArrow) {
  const StatedRule rule = go_rules("(Const8 [c]) && c < 0 || c > 1 => (Const8 [c])").at(0);
  EXPECT_EQ(rule.new_guard->before + "G" + rule.new_guard->after,
            "(Const8 [c]) && G => (Const8 [c])");
  EXPECT_EQ(rule.added_guard->before, "(Const8 [c]) && (c < 0 || c > 1) && ");
}

TEST(GoRules, WhatHasNoMeaningHasACause) {
  const GoPairs cases{{"(Load p mem) => p", "memory"},
                      {"(SQRTSD x) => x", "floating point"},
                      {"(Twist8 x) => x", "the operator Twist8"},
                      {"(Neg8 x y) => x", "the operator Neg8 with such operands"},
                      {"(Neg8 (Neg16 x)) => x", "operands whose types do not fit"},
                      {"(Neg8 x) => y", "a variable that the left side does not bind"},
                      {"(Neg8 x) => y:(Neg8 y)", "results that are named too deep"}};
  for (const auto& [text, cause] : cases)
    EXPECT_EQ(go_rules(text).at(0).cases.at(0).rule.unsupported, cause) << text;
}

TEST(GoRules, AnotherMachineDoesNotGetTheOperatorsOfThatName) {
  const char* text = "(ADDL x y) => (ADDL y x)";
  EXPECT_EQ(go_rules(text).at(0).cases.at(0).rule.unsupported, "");
  EXPECT_EQ(go_rules(text, "gen/386.rules").at(0).cases.at(0).rule.unsupported,
            "the operator ADDL");
}

TEST(GoRules, ASyntaxErrorHasItsPlace) {
  const GoPairs cases{
      {"(Neg8 x) => x\n(Neg8 (Neg8 x) => x", "in.rules:2:1: this '(' is never closed"},
      {"(Neg8 x)) => x", "in.rules:1:9: this ')' has no '('"},
      {"(Neg8 x) =>", "in.rules:1:10: expected the result"},
      {"(Neg8 x)\n(Neg8 x) => x", "in.rules:2:1: expected '&&' or '=>'"},
      {"\n  (Const8 [c +]) => c", "in.rules:2:15: expected an expression"},
      {"(Neg(8|16) x) => (Com(8|16|32) x)", "in.rules:1:22: these are 3 alternatives"},
      {"(Neg8 <t x) => x", "in.rules:1:7: this '<' is never closed"},
      {"(Neg8 ...) => (Com8 x)", "in.rules:1:12: '...' must stand on both sides"}};
  for (const auto& [text, message] : cases) {
    const std::string& given = text;
    EXPECT_THAT([&] { go_rules(given); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(message)));
  }
}

TEST(GoRules, AreToldFromThoseOfEgg) {
  EXPECT_TRUE(go::looks_like_rules(Source("", "// Why?\n((Add|Or)8 x x) -> x")));
  for (const char* text : {"(Add ?a 0) => ?a", "(+ 1 1) => 2", "(Add 1 1) ==> 2", "(Add 1 1)", ""})
    EXPECT_FALSE(go::looks_like_rules(Source("a.rules", text))) << text;
}

TEST(GoRules, AreWrittenWithTypesForNewValues) {
  const GoPairs cases{
      {"(define-rule r ((b (_ BitVec 8))) (bvsub (bvnot b) #xff) (bvneg (bvor b b)))",
       "(Sub8 (Com8 b0) (Const8 [-1])) => (Neg8 (Or8 <v.Type> b0 b0))\n"},
      {"(define-rule r ((x (_ BitVec 8))) (bvugt (bvshl x #x01) x) (= (bvneg x) x))",
       "(Less8U x (Lsh8x64 x (Const64 [1]))) => (Eq8 (Neg8 <typ.UInt8> x) x)\n"},
      {"(define-rule r ((p Bool)) (not p) (= p false))",
       "(Not p) && true => (EqB p (ConstBool <typ.Bool> [false]))\n"},
      {"(define-cond-rule r ((x (_ BitVec 8)) (c (_ BitVec 8) :const)) (bvult c #x80)"
       " (bvand x (bvnot c)) (bvand x (bvsub #xff c)))",
       "(And8 x (Com8 (Const8 [c]))) && uint8(c) < 128 => (And8 x (Const8 <v.Type> [-1 - c]))\n"}};
  for (const auto& [text, written] : cases) {
    EXPECT_EQ(go_text({.rule = rare(text).at(0)}).text, written);
    EXPECT_EQ(go_rules(written).at(0).cases.at(0).rule.unsupported, "");
  }
}

TEST(GoRules, ARuleThatWouldApplyForeverIsLeftOut) {
  for (const char* text : {"(define-rule r () (bvneg #x01) #xff)",
                           "(define-rule r ((p Bool) (q Bool)) (not (or p q)) (not (or q p)))"})
    EXPECT_EQ(go_text({.rule = rare(text).at(0)}).omissions.size(), 1) << text;
}

TEST(GoRules, ARuleOfEveryWidthIsWrittenWithAlternatives) {
  RuleToWrite rule{.rule = rare("(define-rule r ((x (_ BitVec 4))) (bvxor x x) #x0)").at(0)};
  EXPECT_EQ(go_text(rule).omissions.at(0).cause, "Go's rules cannot have the sort (_ BitVec 4)");
  rule.at_every_width = rare("(define-rule r ((x ?BitVec)) (bvxor x x) (@bv 0 (@bvsize x)))").at(0);
  rule.comments = {"A note."};
  EXPECT_EQ(go_text(rule).text, "// A note.\n(Xor(64|32|16|8) x x) => (Const(64|32|16|8) [0])\n");
}

}  // namespace
}  // namespace rulesmith::test
