// `--rewriter cmd:`, `--rules` and `--measure`, through the commands.

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/support/fixtures.h"
#include "tests/support/process.h"

namespace rulesmith::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

Outcome on_grammar(const std::string& command, const std::string& grammar, int size,
                   const std::string& rewriter, const Words& more = {}) {
  Words words{RULESMITH_BIN_DIR "/" + command,
              grammar_path(grammar),
              "--max-size",
              std::to_string(size),
              "--rewriter",
              rewriter};
  words.insert(words.end(), more.begin(), more.end());
  return run(words);
}

/// Without `derive`, which makes use of a rewriter only if it is ours.
json measured(const std::string& grammar, int size, const std::string& rewriter) {
  return json::parse(on_grammar("rewrite-enum", grammar, size, rewriter,
                                {"--measure", "--filter=order,congruence,match", "--json", "-"})
                         .out);
}

/// A rewriter that leaves terms alone, but for a `sed` script.
std::string editing(const std::string& script) {
  return R"(cmd:sed -u -n -e '/^(simplify/!d; s/^(simplify \(.*\))$/\1/' -e ')" + script + "' -e p";
}

TEST(OtherRewriters, Cvc5MistakesAZeroTimesLoopOfAStar) {
  const Outcome outcome =
      on_grammar("rewrite-check", "regex.sy", 3, "cmd:cvc5 --lang smt2 -i --strings-exp");
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, HasSubstr("((_ re.loop 0 0) (re.* "));
}

TEST(OtherRewriters, Z3HasTheRedundancyOfThePaper) {
  const Outcome outcome = on_grammar("rewrite-enum", "bvterm4.sy", 2, "cmd:z3 -in", {"--measure"});
  EXPECT_THAT(outcome.err, testing::ContainsRegex("691 +58.3%"));
  EXPECT_THAT(outcome.out, HasSubstr("(rewrite (bvadd s (bvnot s)) "));
  EXPECT_EQ(measured("strterm.sy", 2, "cmd:z3 -in")["sizes"][2]["normal_forms"], 7065);
}

TEST(OtherRewriters, OursIsTheSameThroughAPipe) {
  for (const char* grammar : {"bvpred4.sy", "intterm.sy", "strpred.sy", "regex.sy"}) {
    EXPECT_EQ(measured(grammar, 2, "cmd:" RULESMITH_BIN_DIR "/rewrite-solve - --rewriter std"),
              measured(grammar, 2, "std"));
  }
}

TEST(OtherRewriters, WithoutRewritingEveryTermIsANormalForm) {
  EXPECT_EQ(measured("bvterm4.sy", 2, "none")["sizes"][2]["normal_forms"], 2343);
}

TEST(OtherRewriters, AFaultInsideATermThatItRewritesAwayIsStillFound) {
  const Outcome outcome = on_grammar("rewrite-check", "bvterm4.sy", 2,
                                     editing("s/(bvand s s)/s/; s/^(bvneg (bvand t t))$/t/"));
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, HasSubstr("left   (bvneg (bvand t t))"));
}

TEST(OtherRewriters, AnUnknownOperatorIsCountedAsUnchecked) {
  const Outcome outcome = on_grammar("rewrite-check", "bvterm4.sy", 1,
                                     editing("s/bvneg/private_neg/"), {"--json", "-"});
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_EQ(json::parse(outcome.out)["unchecked"], 3);
}

TEST(OtherRewriters, ABrokenChildGetsAMessageThatNamesTheTerm) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"cmd:no-such-program", "was not found, and gave no answer to (simplify s)"},
      {"cmd:kill -9 $$", "was killed by signal 9"},
      {"cmd:yes", "answered 'y', which is not a term, to (simplify s)"},
      {editing("/bvneg t/Q3"), "exited with code 3, and gave no answer to (simplify (bvneg t))"},
      {editing("s/(bvneg t)/true/"),
       "has sort Bool and not (_ BitVec 4), to (simplify (bvneg t))"}};
  for (const char* command : {"rewrite-check", "rewrite-enum"}) {
    for (const auto& [rewriter, message] : cases) {
      const Words more = command == std::string("rewrite-enum") ? Words{"--measure"} : Words{};
      const Outcome outcome = on_grammar(command, "bvterm4.sy", 1, rewriter, more);
      EXPECT_EQ(outcome.exit_code, 2) << rewriter;
      EXPECT_THAT(outcome.err, HasSubstr(message));
      EXPECT_THAT(outcome.err, Not(HasSubstr("no fault")));
    }
  }
}

TEST(OtherRewriters, AChildThatHangsIsEndedWithAllThatItStarted) {
  const TempFolder folder;
  const std::string ids = folder.path("ids");
  const Outcome outcome =
      on_grammar("rewrite-check", "bvterm4.sy", 1, "cmd:sleep 99 & echo $$ $! >" + ids + "; wait",
                 {"--rewriter-timeout", "1"});
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.err, HasSubstr("hangs: in 1 s it gave no answer to (simplify s)"));
  const std::string both = read_file(ids);
  for (const std::string& id : {both, both.substr(both.find(' '))})
    EXPECT_FALSE(std::filesystem::exists("/proc/" + std::to_string(std::stoi(id))));
}

TEST(Groups, ExtIsTheDefaultAndEachGroupHasASwitch) {
  const auto rules = [](Words more) {
    more.insert(more.begin(),
                {RULESMITH_BIN_DIR "/rewrite-enum", grammar_path("bvterm4.sy"), "--max-size=1"});
    return run(more);
  };
  EXPECT_EQ(rules({}).out, "");
  EXPECT_EQ(rules({"--without", "bv-shift,bv-polynomial"}).out, "(rewrite (bvlshr s s) #x0)\n");
  EXPECT_EQ(rules({"--rewriter=std", "--with=bv-shift"}).out, "");
  EXPECT_THAT(rules({"--without=shifts"}).err, HasSubstr("'shifts' is not one of bool-nnf, "));
  EXPECT_EQ(rules({"--rewriter=none", "--with=bv-shift"}).exit_code, 2);
}

TEST(UserRules, HideTheirConsequencesFromTheEnumeration) {
  const TempFolder folder;
  const std::string file = folder.write("a.rules", "(& ?a (| ?a ?b)) ==> ?a\n(>> ?a ?a) ==> 0\n");
  const std::string before = on_grammar("rewrite-enum", "bvterm4.sy", 2, "std").out;
  const std::string after =
      on_grammar("rewrite-enum", "bvterm4.sy", 2, "std", {"--rules", file}).out;
  for (const char* left : {"(rewrite (bvlshr s s) ", "(rewrite (bvand s (bvor s t)) "}) {
    EXPECT_THAT(before, HasSubstr(left));
    EXPECT_THAT(after, Not(HasSubstr(left)));
  }
  EXPECT_THAT(after, HasSubstr("(rewrite (bvadd s (bvnot s)) "));
}

TEST(UserRules, ALoopIsRefusedBeforeTheRun) {
  const TempFolder folder;
  const std::string file = folder.write("a.rare", R"(
      (define-rule there ((a Int) (b Int)) (< a b) (> b a))
      (define-rule back ((a Int) (b Int)) (> a b) (< b a)))");
  const Outcome outcome = on_grammar("rewrite-enum", "intterm.sy", 1, "none", {"--rules", file});
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.err,
              testing::AllOf(HasSubstr("a.rare:2: there"), HasSubstr("a.rare:3: back")));
}

TEST(UserRules, TheTraceNamesEachRuleThatFires) {
  const TempFolder folder;
  const std::string file =
      folder.write("a.rare", "(define-rule mine ((a ?BitVec)) (bvlshr a a) (@bv 0 (@bvsize a)))");
  const std::string solver = RULESMITH_BIN_DIR "/rewrite-solve";
  const Outcome outcome = run({solver, "--rewriter=std", "--trace-rewrites", "--rules", file},
                              "(declare-const a (_ BitVec 4)) (simplify (bvshl a (bvlshr a a)))");
  EXPECT_EQ(outcome.out, "a\n");
  EXPECT_THAT(lines_of(outcome.err),
              testing::ElementsAre(HasSubstr("a.rare:1: mine: (bvlshr a a) --> #x0"),
                                   HasSubstr("shl-by-zero: (bvshl a #x0) --> a")));
}

TEST(UserRules, TheTraceAndTheCountersNameStepsInCppToo) {
  const std::string solver = RULESMITH_BIN_DIR "/rewrite-solve";
  const std::string twice =
      "(declare-const a (_ BitVec 4)) (simplify (bvlshr a a))"
      "(simplify (bvnot (bvnot (bvlshr a a))))";
  EXPECT_THAT(lines_of(run({solver, "--rewriter=ext", "--trace-rewrites"}, twice).err),
              testing::ElementsAre(
                  "lshr-all-out: (bvlshr a a) --> #x0", "lshr-all-out: (bvlshr a a) --> #x0",
                  "fold-constants: (bvnot #x0) --> #xf", "fold-constants: (bvnot #xf) --> #x0"));
  EXPECT_THAT(run({solver, "--rewriter=ext", "--stats"}, twice).err,
              HasSubstr(":rewrite-lshr-all-out 1"));
  EXPECT_THAT(
      run({solver, "--stats"}, "(declare-const i Int) (assert (> (div i 1) 0)) (check-sat)").err,
      testing::AllOf(HasSubstr(":rewrite-strict-as-negation"), HasSubstr(":rewrite-div-by-one")));
}

}  // namespace
}  // namespace rulesmith::test
