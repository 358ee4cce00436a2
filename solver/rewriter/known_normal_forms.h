#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace rulesmith {

/// A cache of the terms that a rewriter has left as they are, by the hashes of their syntax.
///
/// To find that no step applies to a term takes as long as to find one that does. The hashes are
/// the same in every copy of a store, so this outlives the copies, and threads may share it. A
/// collision would leave a term as it is, which keeps its value.
class KnownNormalForms {
 public:
  bool contains(uint64_t hash) const {
    return hashes_[place_of(hash)].load(std::memory_order_relaxed) == hash;
  }
  /// May drop another hash.
  void insert(uint64_t hash) { hashes_[place_of(hash)].store(hash, std::memory_order_relaxed); }
  void prefetch(uint64_t hash) const { __builtin_prefetch(&hashes_[place_of(hash)]); }

  /// Makes room for about `count` hashes, up to a bound. No other thread may be using the cache.
  void reserve(size_t count) {
    // A larger cache would lose more in waits for memory than it gains in hits.
    constexpr size_t kMostHashes = size_t{1} << 19;
    const size_t size = std::bit_ceil(std::min(count, kMostHashes));
    if (size <= hashes_.size()) return;
    const Hashes before = std::exchange(hashes_, Hashes(size));
    for (const uint64_t hash : before) {
      if (hash != 0) insert(hash);
    }
  }

 private:
  using Hashes = std::vector<std::atomic<uint64_t>>;

  size_t place_of(uint64_t hash) const { return hash & (hashes_.size() - 1); }

  Hashes hashes_ = Hashes(1);  // Zero marks a free place.
};

}  // namespace rulesmith
