#include "tools/common/exit.h"

#include <csignal>
#include <ctime>

#include <unistd.h>

namespace rulesmith {
namespace {

std::atomic<bool> interrupted = false;
std::atomic<time_t> first_interrupt = 0;

/// `timeout` and some shells deliver one signal twice. So a second signal ends the process only if
/// it comes clearly later than the first.
void on_signal(int /*signal*/) {
  const time_t now = std::time(nullptr);
  time_t first = 0;
  // Unless this is the first signal, the exchange fails and loads the first signal's time.
  const bool is_first = first_interrupt.compare_exchange_strong(first, now);
  if (!is_first && now > first + 1) _exit(kInterrupted);
  interrupted = true;
}

}  // namespace

const std::atomic<bool>& catch_interrupts(Waiting waiting) {
  struct sigaction action{};
  action.sa_handler = on_signal;
  // The watchdog must not suspend a thread that has yet to set the flag.
  sigfillset(&action.sa_mask);
  action.sa_flags = waiting == Waiting::GoesOn ? SA_RESTART : 0;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  return interrupted;
}

}  // namespace rulesmith
