#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

#include "enumerator/runtime/budget.h"

namespace rulesmith {

enum ExitCode : uint8_t {
  kDone = 0,
  kFaultFound = 1,
  kBadInput = 2,
  kLimitReached = 3,
  kInterrupted = 130
};

constexpr ExitCode exit_code(std::optional<StopReason> stopped) {
  if (!stopped) return kDone;
  return stopped == StopReason::Interrupt ? kInterrupted : kLimitReached;
}

/// What a signal does to a read or a write that is blocked.
enum class Waiting : uint8_t { GoesOn, IsCutShort };

/// From now on, Ctrl-C and SIGTERM set the flag that is returned, so that the run can write what it
/// has. Another signal, two seconds later, ends the process at once.
const std::atomic<bool>& catch_interrupts(Waiting waiting);

}  // namespace rulesmith
