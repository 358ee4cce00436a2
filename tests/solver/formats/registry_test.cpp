#include "solver/formats/registry.h"

#include <gmock/gmock.h>

#include "solver/formats/rare/rare.h"
#include "solver/formats/semantics/lowered_case.h"

namespace rulesmith::test {
namespace {

std::string_view detected_format(const char* name, const char* text) {
  const RuleFormat* format = detect_rule_format(Source(name, text));
  return format != nullptr ? format->name : "sygus";
}

TEST(Registry, AFormatsOwnExtensionComesBeforeTheContent) {
  EXPECT_EQ(detected_format("a.rare", "x ==> y"), "rare");
  EXPECT_EQ(detected_format("a.sy", "x ==> y"), "sygus");
}

TEST(Registry, TheFirstKeywordOutsideACommentComesBeforeASharedExtension) {
  EXPECT_EQ(detected_format("a.rules", "; x ==> y\n(define-rule r"), "rare");
  EXPECT_EQ(detected_format("a.txt", "; define-rule\nx <=> y"), "egg");
  EXPECT_EQ(detected_format("a.rules", "(synth-fun f"), "sygus");
  EXPECT_EQ(detected_format("a.rules", ""), "egg");
  EXPECT_EQ(detected_format("a.rules", "(+ ?a 0) => ?a"), "egg");
  EXPECT_EQ(detected_format("a.rules", "// x <=> y\n(Sub8 x x) => (Const8 [0])"), "go");
  EXPECT_EQ(detected_format("a.egg", "(rewrite (Sub x x) (Num 0))"), "egglog");
  EXPECT_THROW(detected_format("a.txt", "(+ 1 2)"), InputError);
}

TEST(Registry, EveryFormatDetectsAndReadsWhatItWrites) {
  const Source given("r.rare",
                     "(define-rule r ((x (_ BitVec 8)) (y (_ BitVec 8))) (bvsub (bvadd x y) y) x)");
  const RuleToWrite rule{
      .rule = read_rare(given).front(), .usual_sort = Sort::bit_vector(8), .comments = {"a note"}};

  SemanticsLibrary semantics;
  for (const RuleFormat& format : rule_formats()) {
    EXPECT_EQ(find_rule_format(format.name), &format);
    const WrittenRules written = format.write({&rule, 1}, {std::nullopt, semantics});
    EXPECT_THAT(written.omissions, testing::IsEmpty());

    const Source source("exported", written.text);
    EXPECT_EQ(detect_rule_format(source), &format);
    const std::vector<StatedRule> read = format.read(source, {written.sort, semantics});
    ASSERT_EQ(read.size(), 1U) << format.name;
    const StatedRule& stated = read.front();
    const RuleCase& first = stated.cases.front();
    const RewriteRule again =
        stated.semantics ? LoweredCase(*stated.semantics, first).equality() : first.rule;
    EXPECT_EQ(again.lhs, rule.rule.lhs) << format.name;
    EXPECT_EQ(again.rhs, rule.rule.rhs) << format.name;
  }
  EXPECT_EQ(find_rule_format("sygus"), nullptr);
}

}  // namespace
}  // namespace rulesmith::test
