#pragma once

#include "solver/term/integer.h"

namespace rulesmith {

/// A bit-vector of any positive width, held as its unsigned value.
class BitVector {
 public:
  /// Takes `value` modulo 2^`width`.
  BitVector(uint32_t width, const Integer& value) : value_(value.low_bits(width)), width_(width) {}

  static BitVector ones(uint32_t width) { return {width, -1}; }
  static BitVector min_signed(uint32_t width) { return {width, Integer::power_of_two(width - 1)}; }

  uint32_t width() const { return width_; }
  const Integer& as_unsigned() const { return value_; }
  Integer as_signed() const {
    return is_negative() ? value_ - Integer::power_of_two(width_) : value_;
  }
  bool is_negative() const { return value_.bit(width_ - 1); }
  bool is_zero() const { return value_.is_zero(); }
  bool is_ones() const { return as_signed() == -1; }
  uint64_t hash() const { return mix(width_, value_.hash()); }

  friend bool operator==(const BitVector&, const BitVector&) = default;

 private:
  Integer value_;
  uint32_t width_;
};

/// Modulo 2^`width`. Each of Newton's steps doubles the number of right bits.
inline Integer inverse_of_odd(const Integer& odd, uint32_t width) {
  Integer inverse = 1;
  for (uint32_t right = 1; right < width; right *= 2)
    inverse = (inverse * (2 - odd * inverse).low_bits(width)).low_bits(width);
  return inverse;
}

}  // namespace rulesmith
