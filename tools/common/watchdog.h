#pragma once

#include <functional>
#include <thread>

#include "tools/common/exit.h"

namespace rulesmith {

/// Holds the process to its limits, whatever its other threads are doing.
///
/// The searches look at the budget themselves, and stop in good order. But small input can ask for
/// any amount of work in a parser, a rewriter or one multiplication, and no set of checks covers
/// all of those. So a thread watches the clock, the memory and the signals. If the work goes on for
/// a second too long, or takes 5% more memory than it may, the run is *cut off*: the command's
/// ending writes what has been found, and the process exits.
///
/// The ending runs in a copy of the process, made by `fork`, while the threads of the original are
/// suspended. A suspended thread may hold a lock of the allocator, and in the copy those are free.
/// The ending may use only data that changes under `Budget::defer_cut_off`, or not at all.
class Watchdog {
 public:
  using Ending = std::function<ExitCode(StopReason)>;

  /// Whatever `ending` uses must outlive this.
  Watchdog(const Budget& budget, Ending ending);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  /// Says that the results are written, so that a cut-off from now on only exits with `code`, which
  /// is returned. Call it under the same `defer_cut_off` as the writing.
  ExitCode settle(ExitCode code);

  /// Says that the work is over, although there is more to write. Call it under `defer_cut_off`
  /// too.
  void dismiss() { thread_.request_stop(); }

 private:
  void watch(const std::stop_token& stop);
  [[noreturn]] void cut_off(StopReason reason, std::recursive_mutex& held);
  [[noreturn]] void run_ending(StopReason reason) const;

  const Budget& budget_;
  Ending ending_;
  std::optional<ExitCode> settled_;
  std::jthread thread_;
};

}  // namespace rulesmith
