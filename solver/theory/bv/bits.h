#pragma once

#include <cassert>
#include <cstddef>
#include <vector>

#include "solver/theory/bv/gates.h"

// Rows of bits, and the operations on them that need no gate.

namespace rulesmith {

/// The bits of a bit-vector, the least significant first.
using Bits = std::vector<Bit>;

/// `count` bits, from the place `first` upwards.
inline Bits slice(const Bits& bits, size_t first, size_t count) {
  assert(first + count <= bits.size());
  const auto start = bits.begin() + static_cast<ptrdiff_t>(first);
  return {start, start + static_cast<ptrdiff_t>(count)};
}

inline Bits joined(const Bits& high, Bits low) {
  low.insert(low.end(), high.begin(), high.end());
  return low;
}

inline Bits zero_extended(Bits bits, size_t width) {
  assert(bits.size() <= width);
  bits.resize(width, kZero);
  return bits;
}

inline Bits sign_extended(Bits bits, size_t width) {
  assert(!bits.empty() && bits.size() <= width);
  bits.resize(width, Bit(bits.back()));
  return bits;
}

/// `bits` with zeros below them, up to `width` bits in all.
inline Bits padded_below(const Bits& bits, size_t width) {
  assert(bits.size() <= width);
  return joined(bits, Bits(width - bits.size(), kZero));
}

inline Bits shifted_left(const Bits& bits, size_t count) {
  assert(count <= bits.size());
  return padded_below(slice(bits, 0, bits.size() - count), bits.size());
}

}  // namespace rulesmith
