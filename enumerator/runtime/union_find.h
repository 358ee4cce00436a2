#pragma once

#include <cstdint>
#include <numeric>

#include "enumerator/runtime/big_vector.h"

namespace rulesmith {

/// Disjoint sets of the numbers below a bound. A set is named by its least member.
class UnionFind {
 public:
  explicit UnionFind(size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  uint32_t find(uint32_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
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
