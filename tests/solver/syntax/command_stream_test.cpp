#include "solver/syntax/command_stream.h"

#include <array>

#include <gtest/gtest.h>
#include <unistd.h>

namespace rulesmith::test {
namespace {

TEST(CommandStream, AnInterruptJustBeforeAWaitEndsTheInput) {
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  const std::string_view command = "(check-sat)";
  ASSERT_EQ(write(ends[1], command.data(), command.size()), std::ssize(command));

  std::atomic<bool> interrupt = false;
  CommandStream commands("/proc/self/fd/" + std::to_string(ends[0]));
  commands.end_on(interrupt);
  EXPECT_EQ(commands.next().value().text(), command);
  interrupt = true;
  EXPECT_FALSE(commands.next().has_value());  // The pipe is still open.
  for (const int end : ends) close(end);
}

}  // namespace
}  // namespace rulesmith::test
