#include "tools/common/watchdog.h"

#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>

#include <gtest/gtest.h>
#include <unistd.h>

namespace rulesmith::test {
namespace {

/// Is cut off, and sets the interrupt only after that. The ending waits for a signal.
[[noreturn]] void interrupt_after_the_cut_off() {
  std::array<int, 2> ending_has_begun{};
  if (pipe(ending_has_begun.data()) != 0) _exit(kBadInput);
  const auto ending = [&](StopReason /*reason*/) {
    if (write(ending_has_begun[1], "!", 1) == 1) sleep(60);
    return kLimitReached;
  };
  std::atomic<bool> interrupt = false;
  const Budget budget({.seconds = 0, .interrupt = &interrupt});

  // A thread cannot be suspended while it is in the handler of an interrupt, and nor can this one.
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, nullptr);
  const Watchdog watchdog(budget, ending);

  char mark = 0;
  if (read(ending_has_begun[0], &mark, 1) != 1) _exit(kBadInput);
  std::this_thread::sleep_for(std::chrono::milliseconds(200));
  interrupt = true;
  while (true) pause();
}

TEST(Watchdog, AnInterruptThatIsNotedLateStillReachesTheEnding) {
  EXPECT_EXIT(interrupt_after_the_cut_off(), testing::ExitedWithCode(128 + SIGTERM), "");
}

}  // namespace
}  // namespace rulesmith::test
