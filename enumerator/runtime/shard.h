#pragma once

#include <cstdint>

namespace rulesmith {

/// One of several processes that share a job, and never talk to one another.
struct Shard {
  static constexpr uint32_t kMost = 100000;

  bool owns(uint64_t key) const { return key % count == index; }

  uint32_t index = 0;
  uint32_t count = 1;
};

}  // namespace rulesmith
