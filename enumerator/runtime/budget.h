#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <limits>
#include <mutex>
#include <optional>

namespace rulesmith {

enum class StopReason : uint8_t { TimeLimit, MemoryLimit, Interrupt };

/// Unwinds a run to the point where what it has found is reported.
struct Stopped : std::exception {
  explicit Stopped(StopReason why) : reason(why) {}
  StopReason reason;
};

struct Limits {
  double seconds = std::numeric_limits<double>::infinity();
  /// A limit on the resident memory of the whole process.
  uint64_t memory_bytes = UINT64_MAX;
  /// A flag for a signal handler or another thread to set.
  const std::atomic<bool>* interrupt = nullptr;
};

/// Holds a run to its limits. Time counts from the construction. Long loops must call `check`,
/// which any thread may do.
class Budget {
 public:
  explicit Budget(const Limits& limits = {}) : limits_(limits) {}

  const Limits& limits() const { return limits_; }
  double elapsed_seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  /// Why the run must end, if it must. Memory is measured only every few milliseconds, so a call
  /// may return nothing although the call before it returned MemoryLimit.
  std::optional<StopReason> reason_to_stop() const;
  /// Throws Stopped if the run must end.
  void check() const {
    if (const std::optional<StopReason> reason = reason_to_stop()) throw Stopped(*reason);
  }
  /// Throws Stopped if `bytes` more would exceed the memory limit. Sets nothing aside, and does not
  /// check a request of a megabyte or less.
  void reserve(double bytes) const;

  /// A command cuts off work that overruns its limits, and then writes the results so far. It never
  /// does so while this lock is held. So change and write results only under the lock, and hold it
  /// only for work that is bounded by the size of the results.
  [[nodiscard]] std::unique_lock<std::recursive_mutex> defer_cut_off() const {
    return std::unique_lock(results_);
  }

 private:
  Limits limits_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  mutable std::atomic<double> next_memory_check_ = 0;  // In elapsed seconds.
  mutable std::recursive_mutex results_;
};

}  // namespace rulesmith
