#pragma once

#include <cassert>
#include <cstdint>

#include "solver/term/hash.h"
#include "solver/term/integer.h"

namespace rulesmith {

/// A bit-vector of any positive width, held as its unsigned value.
class BitVector {
 public:
  /// Takes `value` modulo 2^`width`.
  BitVector(uint32_t width, const Integer& value) : value_(value.low_bits(width)), width_(width) {
    assert(width > 0);
  }

  static BitVector ones(uint32_t width) { return {width, -1}; }
  /// The least signed number, in which only the sign bit is set.
  static BitVector min_signed(uint32_t width) { return {width, Integer::power_of_two(width - 1)}; }

  uint32_t width() const { return width_; }
  const Integer& as_unsigned() const { return value_; }
  /// The value in two's complement.
  Integer as_signed() const { return value_.signed_low_bits(width_); }
  bool is_negative() const { return value_.bit(width_ - 1); }
  bool is_zero() const { return value_.is_zero(); }
  bool is_ones() const { return as_signed() == -1; }
  uint64_t hash() const { return mix(width_, value_.hash()); }

  friend bool operator==(const BitVector&, const BitVector&) = default;

 private:
  Integer value_;
  uint32_t width_;
};

/// The multiplicative inverse of `odd` modulo 2^`width`. The guess 1 is correct in its lowest bit,
/// and each step of Newton's iteration doubles the number of correct bits.
inline Integer inverse_of_odd(const Integer& odd, uint32_t width) {
  assert(odd.bit(0));
  Integer inverse = 1;
  for (uint32_t correct_bits = 1; correct_bits < width; correct_bits *= 2) {
    const Integer correction = (2 - odd * inverse).low_bits(width);
    inverse = (inverse * correction).low_bits(width);
  }
  return inverse;
}

}  // namespace rulesmith
