#include <algorithm>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include <gmock/gmock.h>

#include "tests/support/process.h"

// The problems in regressions/ were written for this project, in a folder for each theory. The
// solver must decide every one, so these tests notice a theory that starts to answer `unknown`.
//
// To add a problem, put a file NAME.smt2 in its folder, with a comment on what it exercises. Each
// check in the file follows a line `(set-info :status sat)` or `(set-info :status unsat)`, and no
// other command may print anything. Confirm the status with Z3 or cvc5, and see with
// `rewrite-solve --stats` that the problem reaches the theory and does not fall to the rewriter.

namespace rulesmith::test {
namespace {

/// The answers that the `:status` lines of a script demand, in their order.
std::vector<std::string> declared_statuses(const std::string& script) {
  std::vector<std::string> statuses;
  for (const std::string& line : lines_of(script)) {
    if (line == "(set-info :status sat)") statuses.emplace_back("sat");
    if (line == "(set-info :status unsat)") statuses.emplace_back("unsat");
  }
  return statuses;
}

/// The SMT-LIB files in a folder, sorted by name.
std::vector<std::filesystem::path> regression_files(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == ".smt2") files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  return files;
}

/// Expects `rewrite-solve` to give every file of a theory exactly its statuses, with models that
/// pass their check. The folder must have a file whose last status is `sat` and a file whose last
/// status is `unsat`, so an empty folder fails.
void expect_declared_statuses(std::string_view theory) {
  const std::string solver = RULESMITH_BIN_DIR "/rewrite-solve";
  const std::filesystem::path root = RULESMITH_SOURCE_DIR "/tests/solver/smt/regressions";
  const std::filesystem::path folder = root / theory;
  ASSERT_TRUE(std::filesystem::is_directory(folder)) << folder << " is missing";

  std::vector<std::string> last_statuses;
  for (const std::filesystem::path& file : regression_files(folder)) {
    const std::vector<std::string> statuses = declared_statuses(read_file(file));
    ASSERT_FALSE(statuses.empty()) << file << " has no status";
    last_statuses.push_back(statuses.back());

    // A file takes milliseconds. The limit only ends a search that has run away.
    const Outcome outcome = run({solver, file.string(), "--check-models", "--time-limit", "20"});
    EXPECT_EQ(lines_of(outcome.out), statuses) << file;
    EXPECT_EQ(outcome.exit_code, 0) << file << ": " << outcome.err;
  }

  EXPECT_THAT(last_statuses, testing::Contains("sat")) << folder;
  EXPECT_THAT(last_statuses, testing::Contains("unsat")) << folder;
}

TEST(Regressions, Core) { expect_declared_statuses("core"); }
TEST(Regressions, UninterpretedFunctions) { expect_declared_statuses("uf"); }
TEST(Regressions, LinearIntegers) { expect_declared_statuses("linear_integers"); }
TEST(Regressions, LinearReals) { expect_declared_statuses("linear_reals"); }
TEST(Regressions, DifferenceLogic) { expect_declared_statuses("difference_logic"); }
TEST(Regressions, Nonlinear) { expect_declared_statuses("nonlinear"); }
TEST(Regressions, BitVectors) { expect_declared_statuses("bit_vectors"); }
TEST(Regressions, Arrays) { expect_declared_statuses("arrays"); }
TEST(Regressions, Strings) { expect_declared_statuses("strings"); }
TEST(Regressions, RegularExpressions) { expect_declared_statuses("regular_expressions"); }
TEST(Regressions, Quantifiers) { expect_declared_statuses("quantifiers"); }
TEST(Regressions, Combinations) { expect_declared_statuses("combinations"); }
TEST(Regressions, Incremental) { expect_declared_statuses("incremental"); }

}  // namespace
}  // namespace rulesmith::test
