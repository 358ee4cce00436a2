#pragma once

#include <array>
#include <cstdint>

#include "solver/term/hash.h"
#include "solver/term/rational.h"
#include "solver/term/sort.h"

namespace rulesmith {

/// RNE, RNA, RTP, RTN and RTZ.
enum class RoundingMode : uint8_t { NearestEven, NearestAway, Up, Down, TowardZero };

inline constexpr std::array kRoundingModes{RoundingMode::NearestEven, RoundingMode::NearestAway,
                                           RoundingMode::Up, RoundingMode::Down,
                                           RoundingMode::TowardZero};

/// Whether rounding raises the magnitude of a number to the next multiple of some unit. `is_odd` is
/// the last bit that is kept, `half` is the first bit that is cut off, and `sticky` says whether
/// any later bit is set.
constexpr bool rounds_away(RoundingMode mode, bool is_negative, bool is_odd, bool half,
                           bool sticky) {
  const bool is_inexact = half || sticky;
  switch (mode) {
    case RoundingMode::NearestEven: return half && (sticky || is_odd);
    case RoundingMode::NearestAway: return half;
    case RoundingMode::Up: return is_inexact && !is_negative;
    case RoundingMode::Down: return is_inexact && is_negative;
    case RoundingMode::TowardZero: break;
  }
  return false;
}

/// A floating-point number of any format, held as its IEEE 754 encoding. SMT-LIB has one NaN, so
/// two floats are equal exactly if their encodings are. The two zeros differ.
class Float {
 public:
  /// The float that the low bits of `encoding` spell: the sign, the exponent and the fraction.
  Float(FloatFormat format, const Integer& encoding);

  static Float zero(FloatFormat format, bool is_negative = false);
  static Float infinity(FloatFormat format, bool is_negative = false);
  /// The finite float of the largest magnitude.
  static Float largest(FloatFormat format, bool is_negative = false);
  static Float nan(FloatFormat format) { return {format, -1}; }
  /// The inverse of `rank()`. A rank beyond that of an infinity gives that infinity.
  static Float of_rank(FloatFormat format, const Integer& rank);
  /// `magnitude` * 2^`exponent`, with that sign, rounded.
  static Float rounded(FloatFormat format, RoundingMode mode, bool is_negative,
                       const Integer& magnitude, int64_t exponent);
  /// Zero gives +0.
  static Float rounded(FloatFormat format, RoundingMode mode, const Rational& number);

  FloatFormat format() const { return format_; }
  /// NaN is encoded as the positive quiet NaN without a payload.
  const Integer& encoding() const { return encoding_; }
  /// The encoding without its sign. Its order is that of the absolute values.
  Integer magnitude() const { return encoding_.low_bits(format_.width() - 1); }
  Integer exponent_field() const { return magnitude() >> format_.fraction_bits(); }
  Integer fraction_field() const { return encoding_.low_bits(format_.fraction_bits()); }
  /// The position on the number line, on which neighbours differ by one and both zeros are at 0.
  /// NaN has none.
  Integer rank() const;

  bool is_negative() const { return encoding_.bit(format_.width() - 1); }
  bool is_zero() const { return magnitude().is_zero(); }
  bool is_subnormal() const { return exponent_field().is_zero() && !is_zero(); }
  bool is_normal() const { return is_finite() && !exponent_field().is_zero(); }
  bool is_finite() const { return exponent_field() <= 2 * format_.bias(); }
  bool is_infinite() const { return !is_finite() && fraction_field().is_zero(); }
  bool is_nan() const { return !is_finite() && !fraction_field().is_zero(); }

  /// The absolute value is `significand()` * 2^`exponent()`. For an infinity, that is the power of
  /// two that follows the largest finite float.
  Integer significand() const;
  int64_t exponent() const;
  /// The value of those two, with the sign. It has about as many bits as `exponent()` says.
  Rational to_rational() const;

  /// This float in another format, rounded.
  Float converted(FloatFormat format, RoundingMode mode) const;
  Float with_sign(bool is_negative) const;
  Float operator-() const { return with_sign(!is_negative()); }

  uint64_t hash() const { return mix(Sort::floating_point(format_).code(), encoding_.hash()); }
  friend bool operator==(const Float&, const Float&) = default;

 private:
  Integer encoding_;
  FloatFormat format_;
};

/// `magnitude` / 2^`count`, rounded to a whole number as the magnitude of a number of that sign.
Integer shift_right_rounded(const Integer& magnitude, uint64_t count, RoundingMode mode,
                            bool is_negative);

}  // namespace rulesmith
