#pragma once

#include <atomic>
#include <cstdint>

namespace rulesmith {

/// How far a run is, for another thread to show.
struct Progress {
  static constexpr uint32_t kNoSize = UINT32_MAX;

  /// The size of start terms that is being worked on.
  std::atomic<uint32_t> size = 0;
  /// The expected work for that size and the part that is done, in one unit.
  std::atomic<double> expected = 0;
  std::atomic<double> done = 0;
};

}  // namespace rulesmith
