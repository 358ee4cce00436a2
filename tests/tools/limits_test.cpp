#include <filesystem>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/process.h"

namespace rulesmith::test {
namespace {

using testing::HasSubstr;

const std::string kBin = RULESMITH_BIN_DIR "/rewrite-";

/// Terms that are just beyond a limit, and what the refusal says.
std::vector<std::pair<std::string, std::string>> excesses() {
  const std::string digits(1000001, '7');
  return {{std::string(2000001, '(') + std::string(2000001, ')'), "nest"},
          {digits, "at most 1000000 digits"},
          {"0." + digits, "at most 1000000 digits"},
          {"(_ bv" + digits + " 8)", "at most 1000000 digits"},
          {"(_ bv1 16777217)", "16777216"},
          {"#x" + std::string(4194305, 'f'), "at most 16777216 bits"}};
}

TEST(Limits, AScriptIsNotSatisfiableWithoutWhatWasRefused) {
  for (const auto& [term, cause] : excesses()) {
    const Outcome outcome =
        run({kBin + "solve"}, fmt::format("(assert (distinct {0} {0}))(check-sat)", term));
    EXPECT_EQ(outcome.exit_code, 2);
    EXPECT_THAT(outcome.out, testing::AllOf(HasSubstr("<stdin>:1:"), HasSubstr(cause),
                                            testing::EndsWith("\nunknown\n")));
  }
}

TEST(Limits, HoldForGrammarsAndRules) {
  for (const auto& [term, cause] : excesses()) {
    for (const auto& [format, text] :
         {std::pair{"sygus", "(synth-fun f () Int ((S Int)) ((S Int (" + term + "))))"},
          {"rare", "(define-rule r () " + term + " 0)"},
          {"egg", "(+ ?a " + term + ") ==> ?a"}}) {
      const Outcome outcome = run({kBin + "check", "-", "--format", format, "--sort", "Int"}, text);
      EXPECT_EQ(outcome.exit_code, 2) << format << ' ' << cause;
      EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("<stdin>:1:"), HasSubstr(cause))) << format;
      EXPECT_LT(outcome.err.size(), 1000);
    }
  }
}

TEST(Limits, WhatIsWithinThemIsRead) {
  const std::string digits(1000000, '7');
  EXPECT_EQ(run({kBin + "solve"}, "(assert (> " + digits + " 1))(check-sat)").out, "sat\n");
}

TEST(Limits, AHugeFileIsRefusedUnread) {
  const TempFolder folder;
  const std::string path = folder.write("huge.sy", "");
  std::filesystem::resize_file(path, (size_t{1} << 30) + 1);
  for (const char* command : {"enum", "check", "solve"})
    EXPECT_THAT(run({kBin + command, path}).err, HasSubstr("larger than 1 GB")) << command;
}

}  // namespace
}  // namespace rulesmith::test
