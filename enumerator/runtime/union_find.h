#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <numeric>

#include "enumerator/runtime/big_vector.h"

namespace rulesmith {

/// Disjoint sets of the numbers below a bound. The representative of a set is its least member.
class UnionFind {
 public:
  explicit UnionFind(size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  /// The representative of the set of `member`. Halves the path on the way, to speed up later
  /// calls.
  uint32_t find(uint32_t member) {
    assert(member < parents_.size());
    while (parents_[member] != member) {
      const uint32_t grandparent = parents_[parents_[member]];
      parents_[member] = grandparent;
      member = grandparent;
    }
    return member;
  }

  void join(uint32_t a, uint32_t b) {
    a = find(a);
    b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

 private:
  BigVector<uint32_t> parents_;
};

}  // namespace rulesmith
