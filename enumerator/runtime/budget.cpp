#include "enumerator/runtime/budget.h"

#include "enumerator/runtime/machine.h"

// The part of Budget that measures memory, which may take a read from /proc and so is done
// sparingly.

namespace rulesmith {

std::optional<StopReason> Budget::reason_to_stop() const {
  constexpr double kSecondsBetweenMemoryChecks = 0.004;
  if (limits_.interrupt != nullptr && *limits_.interrupt) return StopReason::Interrupt;
  const double now = elapsed_seconds();
  if (now > limits_.seconds) return StopReason::TimeLimit;

  if (now < next_memory_check_) return std::nullopt;
  next_memory_check_ = now + kSecondsBetweenMemoryChecks;
  if (holds_more_than(limits_.memory_bytes)) return StopReason::MemoryLimit;
  return std::nullopt;
}

void Budget::reserve(double bytes) const {
  constexpr double kNegligibleBytes = 1 << 20;
  if (bytes <= kNegligibleBytes) return;
  const double total = static_cast<double>(resident_bytes()) + bytes;
  if (total > static_cast<double>(limits_.memory_bytes)) throw Stopped(StopReason::MemoryLimit);
}

}  // namespace rulesmith
