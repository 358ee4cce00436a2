#include "enumerator/runtime/budget.h"

#include "enumerator/runtime/machine.h"

namespace rulesmith {

std::optional<StopReason> Budget::reason_to_stop() const {
  constexpr double kSecondsBetweenMemoryChecks = 0.004;
  if (limits_.interrupt != nullptr && *limits_.interrupt) return StopReason::Interrupt;
  const double now = elapsed_seconds();
  if (now > limits_.seconds) return StopReason::TimeLimit;
  if (now < next_memory_check_) return std::nullopt;
  next_memory_check_ = now + kSecondsBetweenMemoryChecks;
  return resident_bytes() > limits_.memory_bytes ? std::optional(StopReason::MemoryLimit)
                                                 : std::nullopt;
}

void Budget::reserve(double bytes) const {
  constexpr double kNegligible = 1 << 20;
  if (bytes > kNegligible &&
      static_cast<double>(resident_bytes()) + bytes > static_cast<double>(limits_.memory_bytes)) {
    throw Stopped(StopReason::MemoryLimit);
  }
}

}  // namespace rulesmith
