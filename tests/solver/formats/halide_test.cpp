#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "solver/formats/halide/halide_format.h"
#include "solver/formats/rare/rare.h"

namespace rulesmith::test {
namespace {

std::vector<StatedRule> halide_rules_in(const std::string& text) {
  SemanticsLibrary semantics;
  return halide_format().read(Source("rules.cpp", text), {std::nullopt, semantics});
}

/// The types of the left sides of the cases of `call`, in a visitor of Min.
std::vector<std::string> halide_types_of(const std::string& call, const std::string& before = "") {
  const std::vector<StatedRule> rules =
      halide_rules_in("Expr visit(const Min *op) {" + before +
                      " auto rewrite = IRMatcher::rewriter(IRMatcher::min(a, b), op->type); if (" +
                      call + ") { return rewrite.result; } }");
  std::vector<std::string> types;
  types.reserve(rules.at(0).cases.size());
  for (const RuleCase& each : rules.at(0).cases) types.push_back(each.type.name);
  return types;
}

std::string written_for_halide(const char* rare) {
  const RuleToWrite rule{.rule = read_rare(Source("r.rare", rare)).front()};
  SemanticsLibrary semantics;
  return halide_format().write({&rule, 1}, {std::nullopt, semantics}).text;
}

TEST(HalideFormat, EachCallIsARuleWithItsLine) {
  const std::vector<StatedRule> rules = halide_rules_in(
      "// rewrite(x, y)\nrewrite(x + x, x * 2) ||\n#if 0\nrewrite(x + 1, x) ||\n#endif\n"
      "rewrite(x && x, a) ||\n");
  ASSERT_EQ(rules.size(), 2U);
  EXPECT_EQ(rules[0].text, "rewrite(x + x, x * 2)");
  EXPECT_EQ(rules[0].cases.at(0).type.name, "int");
  EXPECT_EQ(rules[1].line, 6U);
  EXPECT_EQ(rules[1].cases.at(0).type.name, "bool");
  EXPECT_THAT(halide_rules_in("int main() { return 0; }"), testing::IsEmpty());
}

TEST(HalideFormat, TheCodeAroundACallChoosesItsTypes) {
  using testing::ElementsAre;
  const std::string call = "rewrite(min(x, x), a)";
  EXPECT_THAT(halide_types_of(call), ElementsAre("int", "uint8", "int8", "uint32"));
  EXPECT_THAT(halide_types_of("no_overflow(op->type) && " + call), ElementsAre("int"));
  EXPECT_THAT(halide_types_of("op->type.is_float() && " + call), ElementsAre("float"));
  EXPECT_THAT(halide_types_of("op->type == Int(16) && " + call), ElementsAre("int16"));
  EXPECT_THAT(halide_types_of(call, "if (op->type.is_int()) { return op; }"),
              ElementsAre("uint8", "uint32"));
}

TEST(HalideFormat, WhatHasNoMeaningIsUnknownOrUnsupported) {
  const std::vector<StatedRule> rules = halide_rules_in(
      "(lucky() && rewrite(x + y, x)) || rewrite(x + c0, x, is_tiny(c0)) || "
      "rewrite(h_add(x, 1) + y, y)");
  ASSERT_EQ(rules.size(), 3U);
  EXPECT_EQ(rules[0].cases.at(0).unknowns.at(0).cause, "a C++ condition around the rule");
  EXPECT_EQ(rules[1].cases.at(0).unknowns.at(0).cause, "the helper is_tiny");
  EXPECT_EQ(rules[2].cases.at(0).rule.unsupported, "the operator h_add");
}

TEST(HalideFormat, ASyntaxErrorHasItsPlace) {
  EXPECT_THAT([] { halide_rules_in("\nrewrite(x + , x)"); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("rules.cpp:2:13")));
}

TEST(HalideFormat, WritesInsideAGuardForTheType) {
  EXPECT_THAT(written_for_halide("(define-rule r ((p Int) (q Int)) (- (+ p q) q) p)"),
              testing::HasSubstr("(no_overflow_int(op->type) && rewrite(x + y - y, x)) ||"));
  EXPECT_THAT(written_for_halide("(define-rule r ((p (_ BitVec 8))) (bvslt p p) false)"),
              testing::HasSubstr("(a.type().element_of() == Int(8) && rewrite(x < x, false)) ||"));
}

}  // namespace
}  // namespace rulesmith::test
