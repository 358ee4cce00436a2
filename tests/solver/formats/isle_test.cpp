#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "solver/formats/isle/isle_format.h"
#include "solver/formats/rare/rare.h"

namespace rulesmith::test {
namespace {

std::vector<StatedRule> isle_rules_in(const std::string& text) {
  static SemanticsLibrary semantics;
  return isle_format().read(Source("rules.isle", text), {std::nullopt, semantics});
}

std::vector<std::string> isle_choices_of(const std::string& rule) {
  const std::vector<StatedRule> rules = isle_rules_in(rule);
  std::vector<std::string> choices;
  choices.reserve(rules.at(0).cases.size());
  for (const RuleCase& each : rules.at(0).cases) choices.push_back(each.choice);
  return choices;
}

/// Also reads the text back.
std::string written_as_isle(const char* rare, bool at_every_width = false) {
  static SemanticsLibrary semantics;
  RuleToWrite rule{.rule = read_rare(Source("r.rare", rare)).front()};
  if (at_every_width) rule.at_every_width = rule.rule;
  const WrittenRules written = isle_format().write({&rule, 1}, {std::nullopt, semantics});
  if (!written.omissions.empty()) return written.omissions[0].cause;
  const std::vector<StatedRule> read = isle_rules_in(written.text);
  for (const RuleCase& each : read.at(0).cases) EXPECT_EQ(each.rule.unsupported, "");
  return read.at(0).name;
}

TEST(IsleFormat, OnlyRewritesAreRules) {
  const std::vector<StatedRule> rules = isle_rules_in(
      "(decl same (Value) Value)\n(rule (same x) x)\n"
      "(rule named 3 (simplify (bor ty x x)) (same x))\n"
      "(rule (simplify ; why\n (band ty x x)) x)");
  ASSERT_EQ(rules.size(), 2U);
  EXPECT_EQ(rules[0].name, "named");
  EXPECT_EQ(rules[0].priority, 3);
  EXPECT_EQ(rules[0].line, 3U);
  EXPECT_EQ(rules[1].name, "(rule (simplify (band ty x x)) x)");
  EXPECT_EQ(rules[1].leaves_out, "types other than scalars");
}

TEST(IsleFormat, ThereIsACaseForEachChoiceOfTypes) {
  using testing::ElementsAre;
  EXPECT_THAT(isle_choices_of("(rule (simplify (bor ty x x)) x)"),
              ElementsAre("ty = I8", "ty = I16", "ty = I32", "ty = I64", "ty = I128"));
  EXPECT_THAT(isle_choices_of("(rule (simplify v @ (uextend (ty_32 ty) x)) v)"),
              ElementsAre("ty = I32, x: I8", "ty = I32, x: I16"));
  EXPECT_THAT(isle_choices_of("(rule (simplify (bor (ty_vec128 ty) x x)) x)"),
              ElementsAre("ty = I8X16", "ty = I16X8", "ty = I32X4", "ty = I64X2"));
}

TEST(IsleFormat, EndlessDefinitionsAreUnsupported) {
  for (const char* text : {"(rule (f x) (f (f x))) (rule (simplify (bor ty x x)) (f x))",
                           "(extractor (m x) (and (m x) (m x))) (rule (simplify (m x)) x)"}) {
    EXPECT_THAT(isle_rules_in(text).at(0).cases.at(0).rule.unsupported,
                testing::HasSubstr("too deep"));
  }
}

TEST(IsleFormat, ASyntaxErrorHasItsPlace) {
  using testing::HasSubstr;
  EXPECT_THAT([] { isle_rules_in("\n(rule (simplify (bor ty x @)) x)"); },
              testing::ThrowsMessage<InputError>(HasSubstr("rules.isle:2:27")));
  EXPECT_THAT([] { isle_rules_in("(rul (simplify x) x)"); },
              testing::ThrowsMessage<InputError>(HasSubstr("rules.isle:1:2")));
}

TEST(IsleFormat, IsRecognisedByARuleOfSimplify) {
  EXPECT_TRUE(isle_format().recognises(Source("x", ";; c\n(rule n 1 (simplify x) x)")));
  EXPECT_FALSE(isle_format().recognises(Source("x", "(rule ((= a (Add b c))) ((union a b)))")));
}

TEST(IsleFormat, WritesOneWidthOrAll) {
  const char* rule = "(define-rule r ((x (_ BitVec 8))) (bvor x (bvnot x)) #xff)";
  EXPECT_EQ(written_as_isle(rule), "(rule (simplify (bor $I8 x (bnot $I8 x))) (iconst_s $I8 -1))");
  EXPECT_EQ(written_as_isle(rule, /*at_every_width=*/true),
            "(rule (simplify (bor (ty_int ty) x (bnot ty x))) (iconst_s ty -1))");
  EXPECT_EQ(written_as_isle("(define-rule r ((x Int)) (+ x 0) x)"),
            "ISLE cannot express the sort Int");
}

TEST(IsleFormat, WritesOnlyDivisionsThatCannotTrap) {
  EXPECT_EQ(written_as_isle("(define-rule r ((x (_ BitVec 8))) (bvudiv x #x01) x)"),
            "(rule (simplify_skeleton (udiv x @ (value_type $I8) (iconst_u $I8 1))) x)");
  EXPECT_EQ(written_as_isle("(define-rule r ((x (_ BitVec 8))) (bvurem x x) #x00)"),
            "ISLE cannot express a division that may trap");
}

TEST(IsleFormat, WritesComparisonsExtensionsAndGuards) {
  EXPECT_EQ(written_as_isle("(define-rule r ((x (_ BitVec 32))) (bvult x x) false)"),
            "(rule (simplify (ult $I8 x @ (value_type $I32) x)) (iconst_u $I8 0))");
  EXPECT_EQ(
      written_as_isle("(define-rule r ((x (_ BitVec 8))) (extract 7 0 (zero_extend 24 x)) x)"),
      "(rule (simplify (ireduce $I8 (uextend $I32 x @ (value_type $I8)))) x)");
  EXPECT_EQ(written_as_isle("(define-cond-rule r ((x (_ BitVec 8)) (c (_ BitVec 8) :const) "
                            "(d (_ BitVec 8) :const)) (not (= c d)) (bvadd (bvadd x c) d) "
                            "(bvadd x (bvadd c d)))"),
            "(rule (simplify (iadd $I8 (iadd $I8 x (iconst_u $I8 c)) (iconst_u $I8 d))) "
            "(if-let false (u64_eq c d)) "
            "(iadd $I8 x (iconst_u $I8 (u64_and (u64_wrapping_add c d) (ty_mask $I8)))))");
}

}  // namespace
}  // namespace rulesmith::test
