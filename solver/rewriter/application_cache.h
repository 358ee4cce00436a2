#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "solver/term/term_store.h"

namespace rulesmith {

/// Remembers a term for each of some recent applications, without making those in the store. It is
/// direct-mapped, and small enough to stay in the processor's cache.
class ApplicationCache {
 public:
  /// The term that is remembered for `head` applied to `arguments`, or else what `compute` returns.
  template <class Compute>
  TermId find_or(Operator head, Terms arguments, const Compute& compute) {
    if (arguments.size() > kMostArguments || head != Operator(head.op)) return compute();
    ++requests_;
    if (requests_ < kFirstCachedRequest) return compute();
    if (slots_.empty()) slots_.resize(size_t{1} << kSlotBits);

    const auto id = [&](size_t i) { return index(i < arguments.size() ? arguments[i] : kNoTerm); };
    const Key key{id(0) << 32 | id(1), id(2) << 32 | static_cast<uint64_t>(head.op)};
    Slot& slot = slots_[place_of(key)];
    if (slot.key == key) return slot.term;
    const TermId term = compute();
    slot = {key, term};
    return term;
  }

 private:
  static constexpr size_t kMostArguments = 3;
  static constexpr int kSlotBits = 10;
  /// Fewer requests would not repay the clearing of the slots.
  static constexpr size_t kFirstCachedRequest = 32;

  /// The ids of up to three arguments, and an operator without indices. No application has zeros
  /// throughout, since that operator is Op::Constant.
  struct Key {
    uint64_t high = 0;
    uint64_t low = 0;

    friend bool operator==(Key, Key) = default;
  };
  struct Slot {
    Key key;
    TermId term = kNoTerm;
  };

  static size_t place_of(Key key) {
    constexpr uint64_t kMultiplier = 0x9e3779b97f4a7c15;
    return (std::rotl(key.high * kMultiplier, 32) + key.low) * kMultiplier >> (64 - kSlotBits);
  }

  std::vector<Slot> slots_;
  size_t requests_ = 0;
};

}  // namespace rulesmith
