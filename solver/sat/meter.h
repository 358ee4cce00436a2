#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <functional>

namespace rulesmith {

/// Thrown where a solver runs out of steps or is told to stop.
struct Exhausted : std::exception {
  explicit Exhausted(bool by_caller) : interrupted(by_caller) {}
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
  void start(SolveLimits limits) {
    limits_ = std::move(limits);
    start_ = next_check_ = steps_;
  }

  /// Throws Exhausted.
  void tick(uint64_t steps = 1) {
    steps_ += steps;
    if (steps_ >= next_check_) check();
  }
  uint64_t steps() const { return steps_; }
  /// The limits for a solver that does part of the work.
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
