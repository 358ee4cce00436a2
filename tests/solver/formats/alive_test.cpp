#include <optional>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "solver/formats/alive/alive_format.h"
#include "solver/formats/llvm/llvm_format.h"
#include "solver/formats/rare/rare.h"

namespace rulesmith::test {
namespace {

std::vector<StatedRule> peepholes_in(const std::string& text,
                                     const RuleFormat& format = alive_format()) {
  SemanticsLibrary semantics;
  return format.read(Source("rules", text), {std::nullopt, semantics});
}

std::string peephole_error(const std::string& text, const RuleFormat& format = alive_format()) {
  try {
    peepholes_in(text, format);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

std::string peephole_cause(const std::string& text) {
  return peepholes_in(text).front().cases.front().rule.unsupported;
}

/// x - c becomes x + -c, if c is a small constant.
RuleToWrite peephole_to_write() {
  const Source given("r.rare",
                     "(define-cond-rule r ((x (_ BitVec 8)) (c (_ BitVec 8) :const))"
                     "  (bvult c #x04) (bvsub (bvnot x) c) (bvadd (bvnot x) (bvneg c)))");
  return {.rule = read_rare(given).front()};
}

std::string peephole_text(const RuleToWrite& rule, const RuleFormat& format) {
  SemanticsLibrary semantics;
  return format.write({&rule, 1}, {std::nullopt, semantics}).text;
}

TEST(Alive, ARuleHasItsNameItsLineAndACaseForEachComparison) {
  const std::vector<StatedRule> rules = peepholes_in(
      "; a note\nName: it's first\n%r = add %x, 0\n=>\n%r = %x\n\n"
      "%r = icmp %a, %b\n=>\n%r = icmp %a, %b\n");
  ASSERT_EQ(rules.size(), 2U);
  EXPECT_EQ(rules[0].name, "it's first");
  EXPECT_EQ(rules[0].line, 2U);
  EXPECT_EQ(rules[1].line, 7U);
  EXPECT_EQ(rules[1].cases.size(), 10U);
}

TEST(Alive, WhatIsNotAboutIntegersHasACause) {
  EXPECT_EQ(peephole_cause("store %x, %p\n%r = load %p\n=>\n%r = %x"), "memory");
  EXPECT_EQ(peephole_cause("%r = fadd fast %x, 0.0\n=>\n%r = %x"), "the flag fast");
  EXPECT_EQ(peephole_cause("%r = add %x, undef\n=>\n%r = %x"), "undef in the source");
  EXPECT_EQ(peephole_cause("%r = zext %x\n=>\n%r = %x"), "types that do not agree");
}

TEST(Alive, AnErrorHasItsPlace) {
  EXPECT_THAT(peephole_error("%r = add %x %y\n=>\n%r = %x"), testing::HasSubstr("rules:1:13"));
  EXPECT_THAT(peephole_error("Name: a\n%r = add %x, 0\n"), testing::HasSubstr("no '=>'"));
  EXPECT_THAT(peephole_error("define i8 @src() {\n  ret i8 0\n}\n", llvm_format()),
              testing::HasSubstr("no function @tgt"));
}

TEST(Alive, AGuardGoesIntoThePrecondition) {
  const StatedRule rule = peepholes_in("Pre: C < 0 || C > 1\n%r = C\n=>\n%r = C").front();
  const GuardSlot slot = rule.added_guard.value_or(GuardSlot());
  EXPECT_EQ(slot.before, "Pre: (C < 0 || C > 1) && ");
  EXPECT_EQ(slot.after, "\n%r = C\n=>\n%r = C");
}

TEST(Alive, ARuleForEveryWidthIsWrittenWithoutTypes) {
  RuleToWrite rule = peephole_to_write();
  EXPECT_THAT(peephole_text(rule, alive_format()), testing::HasSubstr("xor i8 %x, -1"));
  rule.at_every_width = rule.rule;
  EXPECT_EQ(peephole_text(rule, alive_format()),
            "Name: r\nPre: C0 u< 4\n%t.1 = xor %x, -1\n%r = sub %t.1, C0\n"
            "  =>\n%r = add %t.1, -C0\n");
}

TEST(Llvm, AWrittenPairAssumesTheConditionAndIsReadBack) {
  const std::string text = peephole_text(peephole_to_write(), llvm_format());
  EXPECT_THAT(text, testing::HasSubstr("define i8 @src(i8 noundef %x, i8 noundef %c)"));
  EXPECT_THAT(text, testing::HasSubstr("declare void @llvm.assume(i1)"));
  const std::vector<StatedRule> rules = peepholes_in(text, llvm_format());
  ASSERT_EQ(rules.size(), 1U);
  EXPECT_EQ(rules[0].cases[0].rule.unsupported, "");
}

}  // namespace
}  // namespace rulesmith::test
