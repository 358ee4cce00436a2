#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

#include "enumerator/runtime/budget.h"

// How the commands end: their exit codes, and the handling of Ctrl-C and SIGTERM.

namespace rulesmith {

enum ExitCode : uint8_t {
  kDone = 0,
  kFaultFound = 1,
  kBadInput = 2,
  kLimitReached = 3,
  kInterrupted = 130  // As a shell reports death by SIGINT: 128 + 2.
};

/// The exit code of a run that found no fault, given why it was stopped, if it was.
constexpr ExitCode exit_code(std::optional<StopReason> stopped) {
  if (!stopped) return kDone;
  return stopped == StopReason::Interrupt ? kInterrupted : kLimitReached;
}

/// Whether a blocked read or write continues after a signal, or fails with EINTR.
enum class Waiting : uint8_t { GoesOn, IsCutShort };

/// Makes Ctrl-C and SIGTERM set the returned flag, so that the run can stop and write what it has.
/// A further signal ends the process at once, provided that it comes clearly later than the first:
/// the threshold is between one and two seconds, since the clock counts whole seconds.
const std::atomic<bool>& catch_interrupts(Waiting waiting);

}  // namespace rulesmith
