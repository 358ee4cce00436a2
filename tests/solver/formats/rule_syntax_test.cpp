#include <gmock/gmock.h>

#include "solver/formats/egg/egg_format.h"
#include "solver/rewriter/builtin_rules.h"
#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using Pairs = std::vector<std::pair<std::string, std::string>>;

/// Empty if the rule is left out.
std::string to_egg(const RewriteRule& rule, Sort sort) {
  SemanticsLibrary semantics;
  const RuleToWrite given{rule};
  return egg_format().write({&given, 1}, {sort, semantics}).text;
}

TEST(Rare, WritesOutMacrosContextsAndIndices) {
  const Pairs cases{
      {"(define-rule r ((x Int)) (def (a (+ x 1)) (b (* a a))) b x)",
       "(define-rule r ((x Int)) (* (+ x 1) (+ x 1)) x)"},
      {"(define-rule* r ((p Bool) (q Bool :list)) (not (or p q)) (not (or q)) (and (not p) _))",
       "(define-rule r ((p Bool) (q Bool :list)) (not (or p q)) (and (not p) (not (or q))))"},
      {"(define-rule r ((x ?BitVec)) ((_ extract 3 0) x) (_ bv5 4))",
       "(define-rule r ((x ?BitVec)) (extract 3 0 x) #x5)"},
      {"(define-cond-rule a=b/c ((s ?Seq)) (= (str.len s) 0) s (@seq.empty_of_type (@type_of s)))",
       "(define-cond-rule a=b/c ((s ?Seq)) (= (str.len s) 0) s (@seq.empty_of_type (@type_of "
       "s)))"}};
  for (const auto& [text, written] : cases) EXPECT_EQ(to_rare(rare(text).at(0)), written);
}

TEST(Rare, WhatIsWrittenReadsBack) {
  std::vector<RewriteRule> rules = builtin_rules();
  for (const char* name : {"sound.rare", "unsound.rare", "features.rare"})
    std::ranges::copy(read_rare(Source::read(data_path(name))), std::back_inserter(rules));
  for (const RewriteRule& rule : rules) {
    const RewriteRule again = rare(to_rare(rule)).at(0);
    EXPECT_EQ(std::tie(again.lhs, again.rhs, again.condition),
              std::tie(rule.lhs, rule.rhs, rule.condition))
        << to_rare(rule);
  }
}

TEST(Rare, AnUnsupportedRuleLeavesTheOthersReadable) {
  const std::vector<RewriteRule> rules = rare(R"(
      (define-rule a ((x ?Bag)) (bag.union_max x x) x)
      (define-rule b ((x Real)) (sin (- x)) (- (sin x)))
      (define-rule c ((x ?Set)) (set.complement (set.complement x)) x)
      (define-rule d ((x Real)) (* 1/1 x) x))");
  ASSERT_EQ(rules.size(), 4U);
  EXPECT_EQ(rules[0].unsupported, "the sort ?Bag");
  EXPECT_EQ(rules[1].unsupported, "the operator sin");
  EXPECT_EQ(rules[2].unsupported, "the operator set.complement");
  EXPECT_EQ(rules[3].unsupported, "");
  EXPECT_EQ(rules[3].line, 5U);
}

TEST(Rare, AnErrorHasItsPlace) {
  const Pairs cases{{"(define-rule r ((x Int)) (+ x y) x)", "in.rare:1:31:"},
                    {"(define-rule r ((x Int)) (abs x x) x)", "in.rare:1:2"},
                    {"(define-rule r ((x Int) (x Int)) (- x) x)", "in.rare:1:2"},
                    {"(define-rule r ((x Int :list)) (abs x) 0)", "in.rare:1:37:"},
                    {"(define-cond-rule r ((x Int)) (- x) x)", "in.rare:1:"},
                    {"\n(define-rule r ((x Int)) (- x) x", "in.rare:2:1:"},
                    {"(assert true)", "in.rare:1:"}};
  for (const auto& [text, place] : cases)
    EXPECT_THAT([&text = text] { rare(text); }, ThrowsMessage<InputError>(HasSubstr(place)))
        << text;
}

TEST(Egg, TheSortSaysWhatASymbolMeans) {
  const std::vector<std::tuple<std::string, Sort, std::string>> cases{
      {"(-> (~ ?a) (^ ?a ?b)) ==> ?a", Sort::boolean(), "(=> (not a) (xor a b))"},
      {"(-- (- ?a) (>> (~ ?a) 17)) <=> ?a", Sort::bit_vector(4),
       "(bvsub (bvneg a) (bvlshr (bvnot a) #x1))"},
      {"(bvudiv ?a -1) ==> ?a", Sort::bit_vector(8), "(bvudiv a #xff)"},
      {"(div (~ ?a) (abs ?b)) => ?a", Sort::integer(), "(div (- a) (abs b))"},
      {"(/ ?a (fabs ?b)) ==> ?a", Sort::real(), "(/ a (abs b))"}};
  for (const auto& [line, sort, left] : cases) {
    const RewriteRule rule = egg(line, sort).at(0);
    EXPECT_EQ(to_rare(rule, rule.lhs), left);
    const RewriteRule again = egg(to_egg(rule, sort), sort).at(0);
    EXPECT_EQ(std::tie(again.lhs, again.rhs), std::tie(rule.lhs, rule.rhs)) << line;
  }
}

TEST(Egg, KeepsAConditionAndCannotShowAList) {
  const std::string line = "(/ ?a ?a) ==> 1 if (!= ?a 0)";
  EXPECT_EQ(to_egg(egg(line, Sort::real()).at(0), Sort::real()), line + '\n');
  EXPECT_EQ(to_egg(rare("(define-rule r ((x Int :list)) (+ x 0) (+ x))").at(0), Sort::integer()),
            "");
}

TEST(Egg, ALineThatDoesNotParseIsAnError) {
  for (const std::string line : {"(& ?a ?a)", "(& ?a ?a) -> ?a", "(& ?a ==> ?a", "(% ?a) ==> ?a",
                                 "(& ?a ?a) ==> ?a ?a", "(& ?a ?a) ==> ?a if", "(& ?a b) ==> ?a"}) {
    EXPECT_THAT([&] { egg("(| ?a ?a) ==> ?a\n\n" + line, Sort::boolean()); },
                ThrowsMessage<InputError>(HasSubstr("in.rules:3:")))
        << line;
  }
}

}  // namespace
}  // namespace rulesmith::test
