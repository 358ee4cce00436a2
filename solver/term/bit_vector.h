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

}  // namespace rulesmith
