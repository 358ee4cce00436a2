#include <csignal>
#include <thread>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/support/fixtures.h"
#include "tests/support/process.h"
#include "tools/common/progress_bar.h"

namespace rulesmith::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kCommand = RULESMITH_BIN_DIR "/rewrite-enum";

Outcome enumerate(Words arguments, std::string_view input = {}) {
  arguments.insert(arguments.begin(), kCommand);
  return run(arguments, input);
}

std::string bvterm4() { return grammar_path("bvterm4.sy"); }

TEST(RewriteEnum, PrintsRulesAndASummaryApart) {
  const Outcome outcome = enumerate({bvterm4(), "--rewriter=std", "--max-size", "1"});
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_EQ(outcome.out, "(rewrite (bvlshr s s) #x0)\n");
  EXPECT_THAT(outcome.err, testing::ContainsRegex("1 +63 +63 +22 +1 "));
  EXPECT_THAT(outcome.err, Not(HasSubstr("\x1b")));
  EXPECT_EQ(enumerate({"--filter", "order,match", grammar_path("bvterm32.sy"), "--max-size=1",
                       "--no-prove", "--rewriter=std"})
                .out,
            "(candidate-rewrite (bvlshr s s) #x00000000)\n");
}

TEST(RewriteEnum, WritesTheDocumentedJson) {
  const Outcome outcome =
      enumerate({bvterm4(), "--rewriter=std", "--max-size", "1", "--json", "-"});
  EXPECT_EQ(json::parse(outcome.out),
            json::parse(R"json({"format": 1, "grammar": "bvterm4.sy", "complete": true,
    "variables": [{"name": "s", "sort": "(_ BitVec 4)"}, {"name": "t", "sort": "(_ BitVec 4)"}],
    "sizes": [{"size": 0, "terms": 3, "classes": 3}, {"size": 1, "terms": 63, "classes": 22}],
    "rules": [{"id": "74aebefe0a99674c", "lhs": "(bvlshr s s)", "rhs": "#x0", "size": 1, "status": "proved",
               "widths": {"verdict": "all"}}]})json"));
  const TempFolder folder;
  const std::string file = folder.write("report.json", "old");
  EXPECT_THAT(enumerate({bvterm4(), "--rewriter=std", "--max-size", "1", "--json", file}).out,
              HasSubstr("(rewrite "));
  EXPECT_EQ(read_file(file), outcome.out);
}

TEST(RewriteEnum, JsonIsEnoughForAnotherSolverToCheckTheRules) {
  const json report = json::parse(enumerate({"-", "--max-size", "3", "--json", "-"}, R"(
    (define-sort V (BitVec 3))
    (define-fun unused () V #b000)
    (define-fun |one "bit"| () V #b001)
    (define-fun half ((v V)) V (bvlshr v |one "bit"|))
    (synth-fun f ((|a b| V)) V ((Start V (|a b| (half Start) (bvshl Start Start) (bvnot Start))))))")
                                      .out);
  EXPECT_EQ(report["definitions"].size(), 2U);
  std::string script;
  for (const json& definition : report["definitions"]) script += definition.get<std::string>();
  for (const json& variable : report["variables"]) {
    script += "(declare-const " + variable["name"].get<std::string>() + ' ' +
              variable["sort"].get<std::string>() + ')';
  }
  script += "(assert (or false";
  for (const json& rule : report["rules"]) {
    script +=
        "(distinct " + rule["lhs"].get<std::string>() + ' ' + rule["rhs"].get<std::string>() + ')';
  }
  EXPECT_EQ(run({"z3", "-in"}, script + "))(check-sat)").out, "unsat\n");
}

TEST(RewriteEnum, ChoosesASizeAndSaysHowToGoOn) {
  EXPECT_THAT(enumerate({bvterm4()}).err, HasSubstr("To go on, pass --max-size 5."));
  EXPECT_THAT(enumerate({grammar_path("crci.sy")}).err, HasSubstr("no more classes"));
}

TEST(RewriteEnum, WarnsOfWhatItIgnores) {
  const std::string text =
      "(synth-fun f ((x Int)) Int)\n(synth-fun g ((p Bool)) Bool)\n(constraint (g true))";
  const Outcome first = enumerate({"-", "--max-size", "0"}, text);
  EXPECT_EQ(first.exit_code, 0);
  EXPECT_THAT(first.err, HasSubstr("<stdin>:2:12: warning: only the grammar of 'f' is used"));
  EXPECT_THAT(enumerate({"-", "--max-size", "0", "--function", "g", "--json", "-"}, text).out,
              HasSubstr(R"("name": "p")"));
}

TEST(RewriteEnum, UsesTheConstraintsOfItsFunctionUnlessToldNotTo) {
  const std::string text = R"((synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 0 (- S S)))))
(synth-fun g () Int)
(constraint (= (f 3) 3)) (constraint (= (f 1) g)))";
  std::vector<std::string> flags{"-", "--max-size", "1", "--rewriter", "none"};
  const Outcome used = enumerate(flags, text);
  EXPECT_EQ(used.out, "(rewrite (- x 0) x)\n");
  EXPECT_THAT(used.err, HasSubstr("<stdin>:3:2: warning: constraints that call another"));
  flags.emplace_back("--ignore-constraints");
  EXPECT_THAT(enumerate(flags, text).out, HasSubstr("(rewrite (- x x) 0)"));
}

TEST(RewriteEnum, ReadsAGrammarHoweverItWasSaved) {
  const std::string clean = read_file(grammar_path("strpred.sy"));
  std::string windows;
  for (const std::string& line : lines_of(clean)) windows += line + "\r\n";
  std::string utf16 = "\xff\xfe";
  for (const char byte : windows) utf16 += {byte, '\0'};
  const Words arguments{"-", "--rewriter=std", "--max-size", "1", "--json", "-"};
  const std::string expected = enumerate(arguments, clean).out;
  ASSERT_THAT(expected, HasSubstr("str.contains"));
  for (const std::string& saved : {windows, "\xef\xbb\xbf" + clean, utf16, "; caf\xe9\n" + clean}) {
    EXPECT_EQ(enumerate(arguments, saved).out, expected);
  }
}

TEST(RewriteEnum, BadInputExitsWithTwoAndLeavesTheOldReport) {
  const TempFolder folder;
  const std::string report = folder.write("report.json", "old");
  const std::string head = "(synth-fun f ((x Int)) Int ((S Int ";
  for (const std::string& text :
       {head + "(x)))", head + "(y))))", head + "(true))))", std::string(), head + "((- S)))))"}) {
    const Outcome outcome = enumerate({folder.write("bad.sy", text), "--json", report}, text);
    EXPECT_EQ(outcome.exit_code, 2);
    EXPECT_THAT(outcome.err, testing::ContainsRegex("bad.sy:1:[0-9]+: [a-z]"));
    EXPECT_EQ(outcome.out, "");
  }
  EXPECT_EQ(read_file(report), "old");
}

TEST(RewriteEnum, BadUsageExitsWithTwo) {
  const TempFolder folder;
  const std::string grammar = folder.write("g.sy", read_file(bvterm4()));
  const std::vector<std::pair<Words, std::string>> cases{
      {{}, "FILE is required"},
      {{folder.path("absent.sy")}, "No such file"},
      {{folder.path("")}, "this folder has no .smt2 or .ll file"},
      {{grammar, "--max-size", "-1"}, "from 0 to 1000"},
      {{grammar, "--samples", "0"}, "from 1 to"},
      {{grammar, "-j", "two"}, "from 1 to"},
      {{grammar, "--time-limit", "nan"}, "positive number"},
      {{grammar, "--rewriter", "best"}, "none|std"},
      {{grammar, "--filter", "order,all"}, "all not in"},
      {{grammar, "--filter", "none,order"}, "stands alone"},
      {{grammar, "--function", "g"}, "no synth-fun is named 'g'"},
      {{grammar, "--json", folder.path("absent/report.json")}, "cannot be written"},
      {{grammar, "--json", grammar}, "would overwrite an input"},
      {{grammar, "--frobnicate"}, "--frobnicate"}};
  for (const auto& [arguments, message] : cases) {
    const Outcome outcome = enumerate(arguments);
    EXPECT_EQ(outcome.exit_code, 2) << message;
    EXPECT_THAT(outcome.err, HasSubstr(message));
    EXPECT_EQ(outcome.out, "");
  }
}

TEST(RewriteEnum, AFullDiskIsAnError) {
  const Outcome outcome = enumerate({bvterm4(), "--max-size", "1", "--json", "/dev/full"});
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.err, HasSubstr("No space left"));
}

TEST(RewriteEnum, HasHelpAndAVersion) {
  EXPECT_THAT(enumerate({"--help"}).out, HasSubstr("Examples:"));
  EXPECT_THAT(enumerate({"--version"}).out,
              testing::MatchesRegex("rewrite-enum \\(Rulesmith\\) [0-9.]+\n"));
}

void expect_partial_report(const Outcome& outcome, const std::string& file) {
  const json report = json::parse(read_file(file));
  EXPECT_EQ(report["complete"], false);
  EXPECT_EQ(report["sizes"].at(1)["classes"], 22);
  EXPECT_EQ(report["rules"].size(), lines_of(outcome.out).size());
  EXPECT_THAT(outcome.out, testing::EndsWith(")\n"));
}

TEST(RewriteEnum, TheMemoryLimitKeepsWhatWasFound) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  GTEST_SKIP() << "the sanitizer's own memory is more than the limit";
#endif
  const TempFolder folder;
  const std::string file = folder.path("report.json");
  const Outcome full = enumerate({bvterm4(), "--max-size", "99", "--memory-limit", "150", "--json",
                                  file, "-j2", "--no-prove"});
  EXPECT_EQ(full.exit_code, 3);
  EXPECT_THAT(full.err, HasSubstr("memory limit of 150 MB at size 5"));
  EXPECT_LE(full.peak_megabytes, 150U);
  expect_partial_report(full, file);
}

TEST(RewriteEnum, TheTimeLimitKeepsWhatWasFound) {
  const TempFolder folder;
  const std::string file = folder.path("report.json");
  const Outcome late = enumerate({grammar_path("bvterm32.sy"), "--max-size", "99", "--time-limit",
                                  "1.5", "--json", file, "-j1", "--rewriter", "std"});
  EXPECT_EQ(late.exit_code, 3);
  EXPECT_THAT(late.err, HasSubstr("time limit of 1.5 s"));
  expect_partial_report(late, file);
}

TEST(RewriteEnum, CtrlCKeepsWhatWasFound) {
  const TempFolder folder;
  Process process({kCommand, bvterm4(), "--max-size", "6", "--time-limit", "60", "--json",
                   folder.path("report.json")});
  for (int waited = 0; waited < 6000 && process.output_so_far().size() < 2000; ++waited) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  process.send(SIGINT);
  const Outcome outcome = process.wait();
  EXPECT_EQ(outcome.exit_code, 130);
  expect_partial_report(outcome, folder.path("report.json"));
}

TEST(RewriteEnum, ShowsProgressOnATerminal) {
  const auto on_terminal = [](const std::string& no_colour) {
    return run({"env", "TERM=xterm", "NO_COLOR=" + no_colour, std::string("COMMAND=") + kCommand,
                "GRAMMAR=" + grammar_path("strterm.sy"), "script", "-qec",
                R"("$COMMAND" "$GRAMMAR" --max-size 4 -j1 --time-limit 0.6 >/dev/null)",
                "/dev/null"})
        .out;
  };
  EXPECT_THAT(on_terminal(""),
              AllOf(testing::ContainsRegex("size [0-9] \\["), HasSubstr("\x1b[32m")));
  EXPECT_THAT(on_terminal("1"),
              AllOf(testing::ContainsRegex("size [0-9] \\["), Not(HasSubstr("\x1b[32m"))));
}

TEST(ProgressLine, EstimatesTheRestAndFitsTheTerminal) {
  EXPECT_EQ(progress_line(5, 0.25, 10, 80, false),
            "size 5 [======                  ] 25%, about 30 s left");
  EXPECT_EQ(progress_line(6, 0.5, 600, 40, true), "size 6 50%, about 10 min left");
}

TEST(RewriteEnum, RunsEveryPublishedGrammar) {
  if (!std::filesystem::exists(corpus_path("sygus")))
    GTEST_SKIP() << corpus_path("sygus") << " is absent";
  size_t files = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(corpus_path("sygus"))) {
    if (file.path().extension() != ".sl" && file.path().extension() != ".sy") continue;
    const Outcome outcome = enumerate({file.path(), "--max-size", "1", "--json", "-"});
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
    EXPECT_EQ(json::parse(outcome.out)["sizes"].size(), 2U) << file;
    ++files;
  }
  EXPECT_GT(files, 0U);
}

}  // namespace
}  // namespace rulesmith::test
