#include <csignal>
#include <map>
#include <sstream>
#include <thread>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/fixtures.h"
#include "tests/support/process.h"

namespace rulesmith::test {
namespace {

using testing::HasSubstr;

constexpr const char* kSolve = RULESMITH_BIN_DIR "/rewrite-solve";

// To refute it, the search would have to show that a 61-bit number is prime.
constexpr const char* kHopeless =
    R"((declare-const x (_ BitVec 60))(declare-const y (_ BitVec 60))(echo "started")
  (assert (= (bvmul ((_ zero_extend 60) x) ((_ zero_extend 60) y)) (_ bv2305843009213693951 120)))(check-sat))";

TEST(RewriteSolve, AnswersEachCommandBeforeTheNextArrives) {
  EXPECT_THAT(
      converse({kSolve, "-"}, {"(set-option :print-success true)", "(declare-const x\n Int)\n",
                               "(assert (> x 1.5 y))", "; a comment\r\n(assert (< 1 x 3))",
                               "(check-sat)", "(get-value (x))", "(exit)"}),
      testing::ElementsAre("success", "success", HasSubstr("<stdin>:3:18: unknown symbol 'y'"),
                           "success", "unknown", "((x 2))", "success"));
}

TEST(RewriteSolve, ExitCodesTellHowItEnded) {
  const Outcome fine = run({kSolve, "--stats", "--check-models", "-"}, "(assert false)(check-sat)");
  EXPECT_EQ(fine.exit_code, 0);
  EXPECT_EQ(fine.out, "unsat\n");
  EXPECT_THAT(fine.err, HasSubstr(":steps"));
  EXPECT_EQ(run({kSolve}, "(assert 1)(check-sat)").exit_code, 2);
  EXPECT_THAT(run({kSolve, TempFolder().path("absent.smt2")}).err, HasSubstr("cannot be read"));
  EXPECT_EQ(run({kSolve, "--rewriter", "none"}, "(simplify (+ 1 2))").out, "(+ 1 2)\n");

  const Outcome late =
      run({kSolve, "--time-limit", "0.5"}, std::string(kHopeless) + "(get-info :reason-unknown)");
  EXPECT_EQ(late.exit_code, 3);
  EXPECT_THAT(late.out, testing::EndsWith("unknown\n(:reason-unknown timeout)\n"));
}

TEST(RewriteSolve, OnlyTheDefaultRewriterTurnsToExtOnAHardCheck) {
  const std::string script = R"((set-option :reproducible-resource-limit 400000)
    (declare-const x (_ BitVec 24))(declare-const y (_ BitVec 24))(declare-const z (_ BitVec 24))
    (assert (distinct (bvshl (bvmul x y) z) (bvmul x (bvshl y z))))(check-sat))";
  EXPECT_EQ(run({kSolve}, script).out, "unsat\n");
  EXPECT_EQ(run({kSolve, "--rewriter", "std"}, script).out, "unknown\n");
}

TEST(RewriteSolve, CtrlCEndsTheRun) {
  Process process({kSolve, "--time-limit", "60"}, kHopeless);
  for (int waited = 0; waited < 6000 && process.output_so_far().empty(); ++waited)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  process.send(SIGINT);
  EXPECT_EQ(process.wait().exit_code, 130);
}

TEST(RewriteSolve, ReadsAScriptHoweverItWasSaved) {
  const std::string windows =
      "; a (comment\r\n(declare-const x Int)\r\n(assert (= x y))\r\n(check-sat)\r\n";
  std::string utf16 = "\xff\xfe";
  for (const char byte : windows) utf16 += {byte, '\0'};
  std::string old_mac = windows;
  std::erase(old_mac, '\n');
  for (const std::string& saved : {windows, "\xef\xbb\xbf" + windows, utf16, old_mac,
                                   windows + "(set-info :source |caf\xe9|)\x1a"}) {
    EXPECT_THAT(lines_of(run({kSolve}, saved).out),
                testing::ElementsAre(HasSubstr(":3:14: unknown symbol 'y'"), "unknown"));
  }
}

TEST(RewriteSolve, ReadsFiftyMegabytes) {
  std::string script = "(declare-const x0 Int)(define-fun d0 () Int x0)\n";
  size_t count = 0;
  while (script.size() < 50'000'000) {
    script += fmt::format(
        "(declare-fun x{1} () Int)(define-fun d{1} () Int (+ d{0} 1))(assert (= x{1} d{1}))\n",
        count, count + 1);
    ++count;
  }
  EXPECT_EQ(
      run({kSolve}, script + fmt::format("(assert (< (- x{0} x0) {0}))(check-sat)", count)).out,
      "unsat\n");
}

// No answer may be wrong, and three quarters of the files of each family must be decided. The share
// leaves room for the hard files, and for a slow build, to reach the limit of one second.
TEST(RewriteSolve, DecidesMostPublishedProblemsAndGetsNoneWrong) {
  const std::filesystem::path folder = corpus_path("smtlib");
  if (!std::filesystem::exists(folder / "index.tsv")) GTEST_SKIP() << folder << " is absent";

  std::map<std::string, size_t> files_of_family;
  std::map<std::string, size_t> decided_of_family;
  for (const std::string& row : lines_of(read_file(folder / "index.tsv"))) {
    std::string file;
    std::string family;
    std::string answers;
    std::istringstream(row) >> file >> family >> answers;
    if (file == "file") continue;

    const Outcome outcome = run({kSolve, folder / file, "--check-models", "--time-limit", "1"});
    ASSERT_THAT(outcome.exit_code, testing::AnyOf(0, 2, 3)) << file;
    std::istringstream expected(answers);
    std::string given;  // Joined by commas, as `answers` is.
    for (const std::string& line : lines_of(outcome.out)) {
      EXPECT_TRUE(!line.starts_with("(error") || line.find("needs the answer") != std::string::npos)
          << line;
      if (line != "sat" && line != "unsat" && line != "unknown") continue;
      std::string answer;
      std::getline(expected, answer, ',');
      EXPECT_THAT(line, testing::AnyOf(answer, "unknown")) << file;
      if (!given.empty()) given += ',';
      given += line;
    }

    ++files_of_family[family];
    if (given == answers) ++decided_of_family[family];
  }

  EXPECT_FALSE(files_of_family.empty()) << folder << " lists no file";
  for (const auto& [family, files] : files_of_family) {
    const size_t decided = decided_of_family[family];
    EXPECT_GE(4 * decided, 3 * files) << family << ": " << decided << " of " << files << " decided";
  }
}

}  // namespace
}  // namespace rulesmith::test
