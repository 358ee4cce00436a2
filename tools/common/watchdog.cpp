#include "tools/common/watchdog.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <gmp.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "enumerator/runtime/machine.h"
#include "tools/common/progress_bar.h"

// This file needs Linux: /proc lists the threads and child processes, `tgkill` suspends the
// threads, and `prctl` ends the forked copy if the original dies.

namespace rulesmith {
namespace {

using Seconds = std::chrono::duration<double>;

/// How long the work may take to stop by itself after the time limit or an interrupt.
constexpr double kGraceSeconds = 1;

std::atomic<bool> is_out_of_memory = false;

/// Returns `block` if the allocation succeeded. GMP aborts if an allocation fails, as it may under
/// `ulimit -v`, and no exception may be thrown through GMP. So the thread reports the failure and
/// waits to be cut off. If that has not happened after ten seconds, it exits without results.
void* allocated_or_cut_off(void* block) {
  if (block != nullptr) return block;
  is_out_of_memory = true;
  std::this_thread::sleep_for(Seconds(10));
  _exit(kLimitReached);
}

void watch_gmp() {
  mp_set_memory_functions([](size_t bytes) { return allocated_or_cut_off(std::malloc(bytes)); },
                          [](void* block, size_t /*before*/, size_t bytes) {
                            return allocated_or_cut_off(std::realloc(block, bytes));
                          },
                          nullptr);
}

/// Blocks or unblocks Ctrl-C and SIGTERM in this thread.
void mask_interrupts(int how) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(how, &signals, nullptr);
}

std::vector<pid_t> own_threads() {
  std::vector<pid_t> threads;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/task", ignored))
    threads.push_back(std::stoi(entry.path().filename()));
  return threads;
}

/// The child processes of `threads`. These are `cmd:` rewriters and provers, each of which leads a
/// process group.
std::vector<pid_t> children_of(std::span<const pid_t> threads) {
  std::vector<pid_t> children;
  for (const pid_t thread : threads) {
    std::ifstream listed("/proc/self/task/" + std::to_string(thread) + "/children");
    pid_t child = 0;
    while (listed >> child) children.push_back(child);
  }
  return children;
}

/// Sends each of `threads` but the calling one a signal whose handler never returns.
void suspend_forever(std::span<const pid_t> threads) {
  struct sigaction action{};
  sigfillset(&action.sa_mask);
  action.sa_handler = [](int /*signal*/) {
    while (true) pause();
  };
  sigaction(SIGRTMIN, &action, nullptr);
  for (const pid_t thread : threads) {
    if (thread != gettid()) tgkill(getpid(), thread, SIGRTMIN);
  }
}

/// Waits for `child`, and returns its exit code as a shell would. If `interrupt` is not null, the
/// child gets a signal once it is set. The flag is polled, since a thread that is about to be
/// suspended may already have taken the signal, and set the flag at any later time.
int exit_code_of(pid_t child, const std::atomic<bool>* interrupt) {
  constexpr std::chrono::milliseconds kPause(5);
  mask_interrupts(SIG_UNBLOCK);
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (interrupt != nullptr && *interrupt) {
      kill(child, SIGTERM);
      interrupt = nullptr;
    }
    std::this_thread::sleep_for(kPause);
  }
  constexpr int kSignalExitBase = 128;
  return WIFEXITED(status) ? WEXITSTATUS(status) : kSignalExitBase + WTERMSIG(status);
}

}  // namespace

Watchdog::Watchdog(const Budget& budget, Ending ending)
    : budget_(budget), ending_(std::move(ending)) {
  watch_gmp();
  // The new thread inherits the mask. It must not take interrupts, since they have to reach the
  // thread that may be waiting for input.
  mask_interrupts(SIG_BLOCK);
  thread_ = std::jthread([this](const std::stop_token& stop) { watch(stop); });
  mask_interrupts(SIG_UNBLOCK);
}

Watchdog::~Watchdog() {
  thread_ = {};  // Stops and joins the thread.
  mp_set_memory_functions(nullptr, nullptr, nullptr);
}

ExitCode Watchdog::settle(ExitCode code) {
  const auto deferred = budget_.defer_cut_off();
  settled_ = code;
  return code;
}

void Watchdog::watch(const std::stop_token& stop) {
  constexpr double kMinimumRoom = 8 << 20;  // So that a tiny limit still lets the input be read.
  constexpr double kFastestGrowth = 8e9;    // In bytes a second.
  const Limits& limits = budget_.limits();
  const double most_bytes = std::max(1.05 * static_cast<double>(limits.memory_bytes),
                                     static_cast<double>(resident_bytes()) + kMinimumRoom);

  std::optional<double> interrupted_at;
  std::mutex sleeping;
  std::unique_lock lock(sleeping);
  std::condition_variable_any wake_up;
  while (!stop.stop_requested()) {
    const double now = budget_.elapsed_seconds();
    const double room = most_bytes - static_cast<double>(resident_bytes());
    if (!interrupted_at && limits.interrupt != nullptr && *limits.interrupt) interrupted_at = now;

    std::optional<StopReason> overrun;
    if (now > limits.seconds + kGraceSeconds) overrun = StopReason::TimeLimit;
    if (room < 0 || is_out_of_memory) overrun = StopReason::MemoryLimit;
    if (interrupted_at && (overrun || now > *interrupted_at + kGraceSeconds))
      overrun = StopReason::Interrupt;

    if (overrun) {
      const auto deferred = budget_.defer_cut_off();
      if (!stop.stop_requested()) cut_off(*overrun, *deferred.mutex());
    }

    // Sleep for 1 to 50 ms, and at most as long as the remaining memory could last.
    const Seconds pause(std::clamp(room / kFastestGrowth, 0.001, 0.05));
    wake_up.wait_for(lock, stop, pause, [] { return false; });
  }
}

void Watchdog::cut_off(StopReason reason, std::recursive_mutex& held) {
  const std::vector<pid_t> threads = own_threads();
  const std::vector<pid_t> children = children_of(threads);

  const std::atomic<bool>* interrupt = budget_.limits().interrupt;
  const bool was_interrupted = interrupt != nullptr && *interrupt;

  // There is no copy if the results are written already, or if `fork` fails.
  const pid_t copy = settled_ ? -1 : fork();
  if (copy == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    // The mutex is owned by a thread of the original, and the ending may lock it, so it is reset.
    std::construct_at(&held);
    run_ending(reason);
  }

  if (copy > 0) suspend_forever(threads);
  for (const pid_t child : children) kill(-child, SIGKILL);
  if (copy > 0) _exit(exit_code_of(copy, was_interrupted ? nullptr : interrupt));
  if (settled_) _exit(*settled_);

  // `fork` failed, so the ending has to run here, while the other threads go on working.
  run_ending(reason);
}

void Watchdog::run_ending(StopReason reason) const {
  mask_interrupts(SIG_UNBLOCK);
  ProgressBar::erase_any();
  ExitCode code = kBadInput;
  try {
    code = ending_(reason);
  } catch (const std::bad_alloc&) {
    std::fputs("out of memory\n", stderr);
    code = kLimitReached;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
  }
  std::fflush(nullptr);
  _exit(code);
}

}  // namespace rulesmith
