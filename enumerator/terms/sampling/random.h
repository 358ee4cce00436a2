#pragma once

#include <cassert>
#include <cstdint>
#include <iterator>
#include <utility>

#include "solver/term/hash.h"
#include "solver/term/integer.h"

namespace rulesmith {

/// Random numbers that are the same on every platform, unlike the results of <random>'s
/// distributions. Two draws never share an expression, since C++ leaves their order open.
class Random {
 public:
  explicit Random(uint64_t seed) : seed_(seed) {}

  uint64_t word() {
    ++draws_;
    return mix(seed_, draws_);
  }
  /// From 0 to `bound` - 1.
  uint64_t below(uint64_t bound) { return static_cast<uint64_t>(Uint128{word()} * bound >> 64); }
  /// From `low` to `high`, both included.
  int64_t between(int64_t low, int64_t high) {
    return low + static_cast<int64_t>(below(static_cast<uint64_t>(high - low) + 1));
  }
  bool one_in(uint64_t count) { return below(count) == 0; }

  /// A number of `count` uniform bits.
  Integer bits(uint32_t count) {
    if (count < 64) return static_cast<int64_t>(word() & ((uint64_t{1} << count) - 1));
    const Integer high = bits(count - count / 2);
    return high << count / 2 | bits(count / 2);
  }

  /// One of `items`, each as likely as the others.
  template <class Items>
  const auto& pick(const Items& items) {
    assert(std::size(items) > 0);
    return std::data(items)[below(std::size(items))];
  }

  template <class Items>
  void shuffle(Items& items) {
    for (size_t count = items.size(); count > 1; --count) {
      std::swap(items[count - 1], items[below(count)]);
    }
  }

 private:
  uint64_t seed_;
  uint64_t draws_ = 0;
};

}  // namespace rulesmith
