#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <stop_token>
#include <thread>

#include "tools/common/exit.h"

namespace rulesmith {

/// Holds the process to its limits, whatever its other threads are doing.
///
/// The searches check the budget themselves and stop cleanly. But a small input can demand any
/// amount of work in a parser, a rewriter or one multiplication, and no set of checks covers all
/// such places. So a thread watches the clock, the memory and the signals. If the work goes on for
/// a second too long, or takes 5% more memory than allowed, the run is *cut off*: a callback of the
/// command, called its *ending*, writes what has been found, and the process exits.
///
/// The ending runs in a copy of the process, made by `fork`, while the threads of the original are
/// suspended. A suspended thread may hold a lock of the allocator, but `fork` releases those locks
/// in the copy. The ending may use only data that is constant, or that changes only under
/// `Budget::defer_cut_off`. If `fork` fails, the ending runs in the original process, whose other
/// threads go on working.
class Watchdog {
 public:
  /// Writes the results so far, and returns the exit code.
  using Ending = std::function<ExitCode(StopReason)>;

  /// Starts the thread. Whatever `ending` uses must outlive the watchdog.
  Watchdog(const Budget& budget, Ending ending);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  /// Declares that the results are written, so that a later cut-off skips the ending and exits with
  /// `code`. Returns `code`. Call this under the same `defer_cut_off` as the writing.
  ExitCode settle(ExitCode code);

  /// Stops the watch, for when the work is over and only output remains. Call this under
  /// `defer_cut_off` too.
  void dismiss() { thread_.request_stop(); }

 private:
  void watch(const std::stop_token& stop);
  /// `held` is the mutex of `defer_cut_off`, which the calling thread has locked.
  [[noreturn]] void cut_off(StopReason reason, std::recursive_mutex& held);
  [[noreturn]] void run_ending(StopReason reason) const;

  const Budget& budget_;
  Ending ending_;
  std::optional<ExitCode> settled_;
  std::jthread thread_;
};

}  // namespace rulesmith
