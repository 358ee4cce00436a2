#include "tools/common/watchdog.h"

#include <algorithm>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <fstream>

#include <gmp.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "enumerator/runtime/machine.h"
#include "tools/common/progress_bar.h"

namespace rulesmith {
namespace {

using Seconds = std::chrono::duration<double>;

/// How long the work has to stop by itself.
constexpr double kGraceSeconds = 1;

std::atomic<bool> is_out_of_memory = false;
std::atomic<pid_t> ending_process = 0;

/// GMP aborts if an allocation fails, as one may under `ulimit -v`, and cannot be unwound. So its
/// thread waits to be cut off.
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

/// Those of `cmd:` rewriters and provers, each of which leads a process group.
std::vector<pid_t> children_of(std::span<const pid_t> threads) {
  std::vector<pid_t> children;
  for (const pid_t thread : threads) {
    std::ifstream listed("/proc/self/task/" + std::to_string(thread) + "/children");
    for (pid_t child = 0; listed >> child;) children.push_back(child);
  }
  return children;
}

void suspend_for_good(std::span<const pid_t> threads) {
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

/// Passes interrupts on to `child` until it has exited.
int exit_code_of(pid_t child) {
  ending_process = child;
  struct sigaction action{};
  action.sa_handler = [](int signal) { kill(ending_process, signal); };
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  mask_interrupts(SIG_UNBLOCK);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  constexpr int kShellsOffset = 128;
  return WIFEXITED(status) ? WEXITSTATUS(status) : kShellsOffset + WTERMSIG(status);
}

}  // namespace

Watchdog::Watchdog(const Budget& budget, Ending ending)
    : budget_(budget), ending_(std::move(ending)) {
  watch_gmp();
  // The thread inherits the mask. An interrupt must reach the one that may be waiting for input.
  mask_interrupts(SIG_BLOCK);
  thread_ = std::jthread([this](const std::stop_token& stop) { watch(stop); });
  mask_interrupts(SIG_UNBLOCK);
}

Watchdog::~Watchdog() {
  thread_ = {};
  mp_set_memory_functions(nullptr, nullptr, nullptr);
}

ExitCode Watchdog::settle(ExitCode code) {
  const auto deferred = budget_.defer_cut_off();
  settled_ = code;
  return code;
}

void Watchdog::watch(const std::stop_token& stop) {
  constexpr double kLeastRoom = 8 << 20;  // So that a tiny limit still lets the input be read.
  constexpr double kFastestGrowth = 8e9;  // In bytes a second.
  const Limits& limits = budget_.limits();
  const double most_bytes = std::max(1.05 * static_cast<double>(limits.memory_bytes),
                                     static_cast<double>(resident_bytes()) + kLeastRoom);
  std::optional<double> interrupted_at;
  std::mutex sleeping;
  std::unique_lock lock(sleeping);
  std::condition_variable_any alarm;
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
    const Seconds pause(std::clamp(room / kFastestGrowth, 0.001, 0.05));
    alarm.wait_for(lock, stop, pause, [] { return false; });
  }
}

void Watchdog::cut_off(StopReason reason, std::recursive_mutex& held) {
  const std::vector<pid_t> threads = own_threads();
  const std::vector<pid_t> children = children_of(threads);
  const pid_t copy = settled_ ? -1 : fork();
  if (copy == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    // The lock belongs to a thread of the original, and the ending may take it again.
    std::construct_at(&held);
    run_ending(reason);
  }
  if (copy > 0) suspend_for_good(threads);
  for (const pid_t child : children) kill(-child, SIGKILL);
  if (copy > 0) _exit(exit_code_of(copy));
  if (settled_) _exit(*settled_);
  run_ending(reason);  // There is no room for a copy, so the work has to go on beside it.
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
