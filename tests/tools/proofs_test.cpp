// What rewrite-enum proves, as its users see it.

#include <sstream>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/support/fixtures.h"
#include "tests/support/oracles.h"

namespace rulesmith::test {
namespace {

using nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

Outcome enumerate_to(const std::string& grammar, int size, Words flags = {}) {
  flags.insert(flags.begin(), {RULESMITH_BIN_DIR "/rewrite-enum", grammar_path(grammar + ".sy"),
                               "--max-size", std::to_string(size)});
  return run(flags);
}

json report_on(const std::string& grammar, int size, Words flags = {}) {
  flags.insert(flags.end(), {"--json", "-"});
  return json::parse(enumerate_to(grammar, size, flags).out);
}

json rule_for(const json& report, const std::string& lhs) {
  for (const json& rule : report["rules"]) {
    if (rule["lhs"] == lhs) return rule;
  }
  return {};
}

Words answers_of(const Words& oracle, const json& report) {
  std::string script = "(set-logic ALL)";
  for (const json& variable : report["variables"]) {
    script += fmt::format("(declare-const {} {})", variable["name"].get<std::string>(),
                          variable["sort"].get<std::string>());
  }
  for (const json& rule : report["rules"]) {
    script += fmt::format("(push 1)(assert (distinct {} {}))(check-sat)(pop 1)\n",
                          rule["lhs"].get<std::string>(), rule["rhs"].get<std::string>());
  }
  return lines_of(run(oracle, script).out);
}

TEST(Proofs, MakeTheClassesExact) {
  size_t rows = 0;
  for (const std::string& line : lines_of(read_file(grammar_path("counts.tsv")))) {
    std::string grammar;
    int size = 0;
    size_t terms = 0;
    size_t classes = 0;
    if (!line.ends_with("needs-proof")) continue;
    std::istringstream(line) >> grammar >> size >> terms >> classes;
    EXPECT_EQ(report_on(grammar.substr(0, grammar.find('.')), size)["sizes"].back()["classes"],
              classes)
        << line;
    ++rows;
  }
  EXPECT_EQ(rows, 18U);
}

TEST(Proofs, MakeUpForAnyPoints) {
  for (const Words& flags :
       {Words{"--samples", "1"}, {"--sampler", "random"}, {"--sampler=model"}}) {
    const json report = report_on("bvterm32", 2, flags);
    EXPECT_EQ(report["sizes"][2]["classes"], 290) << flags.back();
    EXPECT_EQ(report_on("strpred", 1, flags)["sizes"][1]["classes"], 31) << flags.back();
  }
  EXPECT_LT(report_on("bvterm32", 2, {"--sampler=random", "--no-prove"})["sizes"][2]["classes"],
            290);
}

TEST(Proofs, NoOracleRefutesARule) {
  for (const auto& [grammar, size] : {std::pair("bvterm32", 2), {"strterm", 1}, {"strpred", 1}}) {
    const json report = report_on(grammar, size, {"--rewriter=none", "--samples=4"});
    for (const json& rule : report["rules"]) EXPECT_EQ(rule["status"], "proved") << rule;
    for (const Words& oracle : {kZ3, kCvc5}) {
      EXPECT_THAT(answers_of(oracle, report),
                  AllOf(testing::Contains("unsat"), Not(testing::Contains("sat"))));
    }
  }
}

TEST(Proofs, DoNotDependOnTheThreads) {
  for (const char* grammar : {"bvterm32", "strpred"}) {
    const json one = report_on(grammar, 2, {"--rewriter=std", "--samples=16", "-j1"});
    EXPECT_THAT(one["rules"], Not(testing::IsEmpty()));
    EXPECT_EQ(report_on(grammar, 2, {"--rewriter=std", "--samples=16", "-j3"}), one);
  }
}

TEST(Proofs, NoRuleTakesAValueForDivisionByZero) {
  const json report = report_on("intterm", 2, {"--rewriter=none"});
  EXPECT_THAT(answers_of(kZ3, report),
              AllOf(testing::Contains("unsat"), Not(testing::Contains("sat"))));
  EXPECT_THAT(report["rules"].dump(), HasSubstr("(div "));
}

/// With no steps, only the normal forms prove anything.
TEST(OtherProvers, GetWhatStaysUndecided) {
  const Words flags{"--steps=0"};
  const auto candidates = [&](const std::string& prover) {
    Words all = flags;
    if (!prover.empty()) all.push_back("--prover=cmd:" + prover);
    const Outcome outcome = enumerate_to("strpred", 2, all);
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    return std::ranges::count_if(lines_of(outcome.out), [](const std::string& line) {
      return line.starts_with("(candidate-rewrite");
    });
  };
  EXPECT_LT(candidates(RULESMITH_BIN_DIR "/rewrite-solve -"), candidates(""));
}

TEST(OtherProvers, MustAnswerTrivialQueriesRightly) {
  for (const char* prover : {"cmd:echo unsat", "cmd:echo sat", "cmd:no-such-solver", "z3"}) {
    const Outcome outcome = enumerate_to("bvterm32", 1, {"--prover", prover});
    EXPECT_EQ(outcome.exit_code, 2) << prover;
    EXPECT_THAT(outcome.err, HasSubstr("prover"));
  }
  EXPECT_EQ(enumerate_to("bvterm32", 1, {"--prover", "cmd:z3 -in"}).exit_code, 0);
}

TEST(Widths, AreAllOnlyWithAnArgument) {
  const json report = report_on("bvterm4", 2, {"--rewriter=none"});
  EXPECT_EQ(rule_for(report, "(bvadd s (bvnot s))")["rhs"], "#xf");
  EXPECT_EQ(rule_for(report, "(bvadd s (bvnot s))")["widths"], json({{"verdict", "all"}}));
  EXPECT_EQ(rule_for(report, "(bvlshr s s)")["widths"], json({{"verdict", "all"}}));
  EXPECT_EQ(rule_for(report_on("bvterm4", 3, {"--rewriter=std"}),
                     "(bvor s (bvshl s (bvneg s)))")["widths"],
            json({{"verdict", "checked"}, {"checked", {1, 2, 3, 4, 5, 6, 7, 8, 16, 32, 64}}}));
  EXPECT_THAT(report_on("bvterm4", 2, {"--no-prove"}).dump(), Not(HasSubstr("widths")));
}

TEST(Widths, TheClassesThatFourBitsLackAreDueToSpecificRules) {
  const json report = report_on("bvterm4", 2);
  EXPECT_EQ(report["sizes"][2]["classes"], 290 - 2);
  size_t specific = 0;
  for (const json& rule : report["rules"]) {
    const json& widths = rule["widths"];
    if (widths["verdict"] != "specific") continue;
    ++specific;
    std::string script;
    for (const auto& [name, value] : widths["counterexample"].items()) {
      script += fmt::format("(define-fun {} () (_ BitVec {}) {})", name,
                            widths["fails_at"].get<int>(), value.get<std::string>());
    }
    script += fmt::format("(assert (distinct {} {}))(check-sat)", rule["lhs"].get<std::string>(),
                          rule["rhs"].get<std::string>());
    EXPECT_EQ(run(kZ3, script).out, "sat\n") << rule;
  }
  EXPECT_GT(specific, 0U);
}

TEST(Explain, PrintsAChainOrWhyThereIsNone) {
  const Outcome chain =
      enumerate_to("bvterm4", 1, {"--rewriter=std", "--explain", "(bvadd t (bvlshr s s))", "t"});
  EXPECT_EQ(chain.exit_code, 0);
  EXPECT_THAT(lines_of(chain.out),
              testing::ElementsAre("  (bvadd t (bvlshr s s))",
                                   "= (bvadd t #x0)  ; 74aebefe0a99674c (bvlshr s s) = #x0",
                                   "= t              ; the rewriter"));
  const Outcome unequal = enumerate_to("bvterm4", 1, {"--explain", "(bvneg s)", "s"});
  EXPECT_EQ(unequal.exit_code, 1);
  EXPECT_THAT(unequal.err, HasSubstr("The terms differ at s = "));
  const Outcome malformed = enumerate_to("bvterm4", 1, {"--explain", "(bvneg q)", "s"});
  EXPECT_EQ(malformed.exit_code, 2);
  EXPECT_THAT(malformed.err, HasSubstr("--explain:1:8: "));
}

class Queries : public testing::Test {
 protected:
  Outcome compare(Words arguments) const {
    arguments.insert(arguments.begin(),
                     {RULESMITH_SOURCE_DIR "/scripts/compare-solvers", "--evaluator",
                      RULESMITH_BIN_DIR "/rewrite-solve", folder_.path("")});
    return run(arguments);
  }

  TempFolder folder_;
};

TEST_F(Queries, AreOneStandardFileForEachRule) {
  const json report = report_on("strpred", 1, {"--rewriter=none", "--queries", folder_.path("")});
  for (const json& rule : report["rules"]) {
    EXPECT_THAT(read_file(folder_.path(rule["id"].get<std::string>() + ".smt2")),
                HasSubstr("(set-info :status unsat)"));
  }
  const Outcome outcome = compare({"cvc5 --lang smt2 --strings-exp"});
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_THAT(outcome.out,
              testing::ContainsRegex(fmt::format("exp +{} +0 ", report["rules"].size())));
}

TEST_F(Queries, HaveALogicForTheVariablesThatADefinitionIgnores) {
  const TempFolder inputs;
  const std::string grammar = inputs.write("first.sy", R"(
      (define-fun first ((a (_ BitVec 4)) (n Int)) (_ BitVec 4) a)
      (synth-fun f ((s (_ BitVec 4)) (i Int)) (_ BitVec 4) ((Start (_ BitVec 4) (s (first s i))))))");
  const std::string command = RULESMITH_BIN_DIR "/rewrite-enum";
  const Outcome found = run({command, grammar, "--rewriter=none", "--queries", folder_.path("")});
  ASSERT_EQ(found.exit_code, 0) << found.err;
  const std::filesystem::directory_iterator query(folder_.path(""));
  ASSERT_NE(query, std::filesystem::directory_iterator());
  EXPECT_THAT(read_file(query->path()),
              testing::AllOf(HasSubstr("(set-logic ALL)"), HasSubstr("(declare-const i Int)")));
}

TEST_F(Queries, ShowWhichSolverIsWrong) {
  folder_.write("q.smt2", "(declare-const x Int)(assert (distinct (abs x) x))(check-sat)");
  const Outcome outcome =
      compare({"z3 -in", "echo unsat", "echo 'sat ((x 1))'", "echo 'sat ((x (- 2)))'", "echo sat"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, HasSubstr("q.smt2: echo unsat is wrong: unsat, but it is sat"));
  EXPECT_THAT(outcome.out, HasSubstr("q.smt2: echo 'sat ((x 1))' is wrong: sat, with the model"));
  EXPECT_THAT(lines_of(outcome.out), testing::Contains(HasSubstr("is wrong")).Times(2));
}

TEST_F(Queries, ThatNoSolverSolvesAreListedFromTheSmallest) {
  folder_.write("a.smt2", "(assert (not (not true)))");
  folder_.write("b.smt2", "(assert (not true))");
  const Outcome outcome = compare({"echo unknown", "sleep 60", "--timeout", "0.2", "--show", "1"});
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("No solver solves 2 of 2"), Not(HasSubstr("a.smt2")),
                                 HasSubstr("b.smt2: (not true)")));
}

}  // namespace
}  // namespace rulesmith::test
