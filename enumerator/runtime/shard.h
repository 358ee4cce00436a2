#pragma once

#include <cassert>
#include <cstdint>

namespace rulesmith {

/// One of several processes that share a job, and never talk to one another.
struct Shard {
  /// The largest `count` that a user may ask for.
  static constexpr uint32_t kMost = 100000;

  /// Whether the piece of work with this key falls to this shard. Each key has exactly one owner.
  bool owns(uint64_t key) const {
    assert(index < count);
    return key % count == index;
  }

  uint32_t index = 0;
  uint32_t count = 1;
};

}  // namespace rulesmith
