#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/support/fixtures.h"
#include "tests/support/process.h"
#include "tests/support/rules.h"

namespace rulesmith::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kUdivSelf = "(define-rule udiv-self ((a (_ BitVec 8))) (bvudiv a a) #x01)\n";
constexpr const char* kOrSelf = "(define-rule or-self ((a (_ BitVec 8))) (bvor a a) a)\n";
constexpr const char* kAnyWidth = "(define-rule and-self ((a ?BitVec)) (bvand a a) a)\n";

class RewriteCheck : public testing::Test {
 protected:
  static Outcome check(Words arguments, std::string_view input = {}) {
    arguments.insert(arguments.begin(), RULESMITH_BIN_DIR "/rewrite-check");
    return run(arguments, input);
  }
  static json report(Words arguments) {
    arguments.insert(arguments.end(), {"--json", "-"});
    return json::parse(check(arguments).out);
  }
  std::string rules(std::string_view text) const { return folder_.write("bv.rare", text); }
  const TempFolder& folder() const { return folder_; }

 private:
  TempFolder folder_;
};

TEST_F(RewriteCheck, ShowsAFaultWithItsPlaceAndBothValues) {
  const std::string file = rules(std::string(kOrSelf) + '\n' + kUdivSelf);
  const Outcome outcome = check({file});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, HasSubstr(file + ":3: unsound: udiv-self"));
  EXPECT_THAT(outcome.out, HasSubstr("a = #x00\n  the left is #xff and the right is #x01"));
  const json whole = report({file});
  EXPECT_EQ(whole["checked"], 2);
  EXPECT_EQ(whole["results"][0]["verdict"], "proved");
  const json expected = json::parse(R"json({"name": "udiv-self", "line": 3, "verdict": "unsound",
      "lhs": "(bvudiv a a)", "rhs": "#x01", "counterexample": {"a": "#x00"},
      "lhs_value": "#xff", "rhs_value": "#x01"})json");
  for (const auto& item : expected.items())
    EXPECT_EQ(whole["results"][1][item.key()], item.value());
}

TEST_F(RewriteCheck, GivesTheSameReportOnAnyNumberOfThreads) {
  const Words files{data_path("unsound.rare"), data_path("sound.rare"), grammar_path("strterm.sy")};
  EXPECT_EQ(report({files[0], files[1], files[2], "--max-size=1", "-j1"}),
            report({files[0], files[1], files[2], "--max-size=1", "-j3"}));
}

TEST_F(RewriteCheck, EggRulesAreCheckedAtTheirSort) {
  const std::string rule = "(+ ?a ?a) ==> 0\n";
  EXPECT_EQ(check({"-", "--format", "egg", "--sort", "(_ BitVec 1)"}, rule).exit_code, 0);
  EXPECT_EQ(check({"-", "--format", "egg", "--sort", "(_ BitVec 2)"}, rule).exit_code, 1);
  EXPECT_THAT(check({folder().write("a.rules", rule)}).err, HasSubstr("need --sort"));
}

TEST_F(RewriteCheck, StrictFailsOnAnythingShortOfProved) {
  EXPECT_EQ(check({rules(kOrSelf), "--strict"}).exit_code, 0);
  EXPECT_EQ(check({rules(kAnyWidth), "--strict"}).exit_code, 0);
  for (const char* rule :
       {"(define-rule r ((x ?BitVec)) (bvpopcount (rotate_left 1 x)) (bvpopcount x))",
        "(define-rule r ((x Real)) (sin x) x)", "(define-cond-rule r ((p Bool)) false p false)"}) {
    EXPECT_EQ(check({rules(rule)}).exit_code, 0) << rule;
    EXPECT_EQ(check({rules(rule), "--strict"}).exit_code, 1) << rule;
  }
  EXPECT_EQ(check({grammar_path("bvterm4.sy"), "--max-size=1", "--strict"}).exit_code, 0);
  EXPECT_EQ(check({grammar_path("bvterm32.sy"), "--max-size=1", "--strict"}).exit_code, 1);
}

TEST_F(RewriteCheck, ABaselineExcusesOnlyTheFaultsThatItHas) {
  const std::string baseline = folder().path("old.json");
  EXPECT_EQ(check({rules(kUdivSelf), "--json", baseline}).exit_code, 1);
  EXPECT_EQ(check({rules(std::string(kOrSelf) + kUdivSelf), "--baseline", baseline}).exit_code, 0);
  const std::string changed = "(define-rule udiv-self ((a (_ BitVec 8))) (bvudiv a a) #x00)";
  EXPECT_EQ(check({rules(changed), "--baseline", baseline}).exit_code, 1);
}

TEST_F(RewriteCheck, TheCacheSkipsWhatIsProvedAndNotWhatHasChanged) {
  const std::string cache = folder().path("cache.json");
  EXPECT_THAT(check({rules(kAnyWidth), "--cache", cache}).out, Not(HasSubstr("(cached)")));
  EXPECT_THAT(check({rules(kAnyWidth), "--cache", cache}).out, HasSubstr("(cached)"));
  const std::string changed = "(define-rule and-self ((a ?BitVec)) (bvxor a a) a)";
  EXPECT_EQ(check({rules(changed), "--cache", cache}).exit_code, 1);
}

TEST_F(RewriteCheck, JUnitIsXmlWhateverTheNames) {
  const std::string file = folder().write(
      "<&\">.rare", std::string(kOrSelf) + "(define-rule |a<b]]>| ((x String)) x \"<\")");
  const Outcome parsed = run({"python3", "-c", R"(
import sys, xml.etree.ElementTree as tree
suite = tree.parse(sys.stdin).find("testsuite")
print(suite.get("tests"), suite.get("failures"), suite.find("*/failure/..").get("name")))"},
                             check({file, "--junit", "-"}).out);
  EXPECT_EQ(parsed.out, "2 1 a<b]]>\n") << parsed.err;
}

TEST_F(RewriteCheck, AGrammarShowsTheSmallestTermAndTheRuleOfEachFault) {
  const std::string file = rules(R"((define-rule shl-self ((a ?BitVec)) (bvshl a a) a)
      (define-rule fine ((a ?BitVec) (b ?BitVec)) (bvand a (bvor a b)) a)
      (define-rule deep ((a ?BitVec) (b ?BitVec)) (bvneg (bvlshr a b)) (bvlshr (bvneg a) b)))");
  const json whole = report({grammar_path("bvterm4.sy"), "--max-size=3", "--rules", file});
  EXPECT_EQ(whole["checked"], 110583);
  ASSERT_EQ(whole["results"].size(), 2U) << whole;
  EXPECT_EQ(whole["results"][0]["lhs"], "(bvshl s s)");
  EXPECT_EQ(whole["results"][0]["rule"], "shl-self");
  EXPECT_EQ(whole["results"][1]["rule"], "deep");
  EXPECT_EQ(whole["results"][1]["line"], 3);
}

TEST_F(RewriteCheck, BadInputExitsWithTwoAndChangesNoFile) {
  const std::string notes = folder().write("notes.txt", "mine");
  const std::string good = rules(kOrSelf);
  const std::vector<std::pair<Words, std::string>> cases{
      {{}, "FILE or --builtin is required"},
      {{folder().write("empty.rare", "; nothing\n")}, "has no rules"},
      {{good, folder().write("bad.rare", "(define-rule r () x 1)")}, "bad.rare:1:19:"},
      {{good, "--cache", notes}, "notes.txt"},
      {{good, "--baseline", notes}, "notes.txt"},
      {{good, "--junit", good}, "would overwrite an input"},
      {{good, "--rules", good}, "give their file alone"},
      {{good, "--sort", "(_ BitVec 0)"}, "--sort"}};
  for (const auto& [arguments, message] : cases) {
    const Outcome outcome = check(arguments);
    EXPECT_EQ(outcome.exit_code, 2) << message;
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
  EXPECT_EQ(read_file(notes), "mine");
  EXPECT_EQ(read_file(good), kOrSelf);
}

TEST_F(RewriteCheck, ALimitLeavesAReportThatSaysSo) {
  const Outcome outcome =
      check({grammar_path("strterm.sy"), "--max-size=9", "--time-limit=0.2", "--json", "-"});
  EXPECT_EQ(outcome.exit_code, 3);
  EXPECT_EQ(json::parse(outcome.out)["complete"], false);
}

}  // namespace
}  // namespace rulesmith::test
