#pragma once

#include <atomic>
#include <cstdint>

namespace rulesmith {

/// How far a run is, for another thread to show.
struct Progress {
  /// The value of `size` in a phase that does not go through terms by their size.
  static constexpr uint32_t kNoSize = UINT32_MAX;

  /// The size of the terms of the grammar's start symbol that are being worked on.
  std::atomic<uint32_t> size = 0;
  /// The expected work for that size and the part that is done, both in the same unit.
  std::atomic<double> expected = 0;
  std::atomic<double> done = 0;
};

}  // namespace rulesmith
