#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <functional>
#include <utility>

// Resource limits. Work is counted in steps and not in time, so that answers are reproducible.

namespace rulesmith {

/// Thrown where a solver runs out of steps or is told to stop.
struct Exhausted : std::exception {
  explicit Exhausted(bool by_caller) : interrupted(by_caller) {}
  /// True if `SolveLimits::should_stop` asked for the stop, and false if the steps ran out.
  bool interrupted;
};

struct SolveLimits {
  /// A step is about one propagation, one gate or one entry of a tableau row. The count is the same
  /// on every machine, and so is the answer under this limit.
  uint64_t steps = UINT64_MAX;
  /// Asked every few thousand steps, for limits on time or memory.
  std::function<bool()> should_stop{};
};

/// Counts the work of a solver, and holds it to its limits.
class Meter {
 public:
  /// Applies `limits` to the steps that are counted from here on.
  void start(SolveLimits limits) {
    limits_ = std::move(limits);
    start_ = steps_;
    next_check_ = steps_;
  }

  /// Counts steps. Throws Exhausted if a limit is reached.
  void tick(uint64_t steps = 1) {
    steps_ += steps;
    if (steps_ >= next_check_) check();
  }
  uint64_t steps() const { return steps_; }
  /// What is left of the limits, to pass to a solver that does part of the work.
  SolveLimits remaining() const {
    return {limits_.steps - std::min(limits_.steps, steps_ - start_), limits_.should_stop};
  }

 private:
  void check() {
    constexpr uint64_t kInterval = 4096;
    const uint64_t used = steps_ - start_;
    if (used > limits_.steps) throw Exhausted(false);
    if (limits_.should_stop && limits_.should_stop()) throw Exhausted(true);
    next_check_ = steps_ + std::min(kInterval, limits_.steps - used);
  }

  SolveLimits limits_;
  uint64_t steps_ = 0;
  uint64_t start_ = 0;
  uint64_t next_check_ = 0;
};

}  // namespace rulesmith
