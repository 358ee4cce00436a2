#include "solver/formats/registry.h"

#include <gmock/gmock.h>

#include "solver/formats/rare/rare.h"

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
  EXPECT_THROW(detected_format("a.txt", "(+ 1 2)"), InputError);
}

TEST(Registry, EveryFormatDetectsAndReadsWhatItWrites) {
  const Source given("r.rare", "(define-rule r ((a Bool) (b Bool)) (and a (or a b)) a)");
  const RuleToWrite rule{
      .rule = read_rare(given).front(), .usual_sort = Sort::boolean(), .comments = {"a note"}};

  SemanticsLibrary semantics;
  for (const RuleFormat& format : rule_formats()) {
    EXPECT_EQ(find_rule_format(format.name), &format);
    const WrittenRules written = format.write({&rule, 1}, {std::nullopt, semantics});
    EXPECT_THAT(written.omissions, testing::IsEmpty());

    const Source source("exported", written.text);
    EXPECT_EQ(detect_rule_format(source), &format);
    const std::vector<StatedRule> read = format.read(source, {Sort::boolean(), semantics});
    ASSERT_EQ(read.size(), 1U) << format.name;
    EXPECT_EQ(read.front().cases.front().rule.lhs, rule.rule.lhs);
    EXPECT_EQ(read.front().cases.front().rule.rhs, rule.rule.rhs);
  }
  EXPECT_EQ(find_rule_format("sygus"), nullptr);
}

}  // namespace
}  // namespace rulesmith::test
