#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>

#include "solver/term/float.h"

// Floats of any format as the bits of a machine word. Nothing here branches on a value, so loops
// over these functions vectorise.

namespace rulesmith {

/// The operators that need no rounding, for a format of at most 64 bits.
class FloatLanes {
 public:
  explicit FloatLanes(FloatFormat format)
      : sign_(uint64_t{1} << (format.width() - 1)),
        least_normal_(uint64_t{1} << format.fraction_bits()),
        infinity_(sign_ - least_normal_) {
    assert(format.width() <= 64);
  }

  uint64_t sign() const { return sign_; }
  uint64_t infinity() const { return infinity_; }
  /// The one encoding that a cell has for NaN, which is that of the class Float.
  uint64_t nan() const { return infinity_ + least_normal_ / 2; }

  uint64_t abs(uint64_t a) const { return a & ~sign_; }
  uint64_t negate(uint64_t a) const { return is_nan(a) ? a : a ^ sign_; }
  bool is_nan(uint64_t a) const { return a == nan(); }
  bool is_infinite(uint64_t a) const { return abs(a) == infinity_; }
  bool is_zero(uint64_t a) const { return abs(a) == 0; }
  bool is_subnormal(uint64_t a) const { return abs(a) - 1 < least_normal_ - 1; }
  bool is_normal(uint64_t a) const { return abs(a) - least_normal_ < infinity_ - least_normal_; }
  bool is_negative(uint64_t a) const { return a >= sign_; }
  bool is_positive(uint64_t a) const { return a <= infinity_; }

  /// As Float::rank.
  int64_t rank(uint64_t a) const { return static_cast<int64_t>(is_negative(a) ? -abs(a) : a); }
  /// Whether `holds`, and neither operand is NaN.
  bool if_ordered(uint64_t a, uint64_t b, bool holds) const {
    return (static_cast<int>(holds) & ~static_cast<int>(is_nan(a)) &
            ~static_cast<int>(is_nan(b))) != 0;
  }

 private:
  uint64_t sign_;
  uint64_t least_normal_;
  uint64_t infinity_;
};

/// Arithmetic for a format that Float32 contains, in any rounding mode, by way of `double`.
///
/// A product is exact there. A quotient or a square root is rounded, but never to a number at which
/// the second rounding would change its mind (Figueroa, "When is double rounding innocuous?",
/// 1995). A sum is rounded *to odd*: its last bit is set if it is inexact, which is all that the
/// second rounding needs to know.
class NarrowFloats {
 public:
  static constexpr bool takes(FloatFormat format) {
    return format.exponent_bits <= kFloat32.exponent_bits && format.precision <= kFloat32.precision;
  }

  explicit NarrowFloats(FloatFormat format)
      : lanes_(format),
        fraction_bits_(format.fraction_bits()),
        least_field_(static_cast<uint64_t>(kFloat64.bias() + format.least_exponent())),
        sign_shift_(64 - format.width()) {
    assert(takes(format));
  }

  double decode(uint64_t a) const {
    // A subnormal is read with a hidden bit, which is then subtracted.
    const uint64_t aligned = lanes_.abs(a) << (kFractionBits - fraction_bits_);
    const uint64_t excess = aligned < kHidden ? least_field_ << kFractionBits : 0;
    const uint64_t rebased = aligned + std::max(excess, (least_field_ - 1) << kFractionBits);
    const uint64_t finite = bits_of(real_of(rebased) - real_of(excess));
    const uint64_t magnitude = lanes_.abs(a) >= lanes_.infinity() ? aligned | kInfinity : finite;
    return real_of(magnitude | (a & lanes_.sign()) << sign_shift_);
  }

  /// `mode` is the number of a RoundingMode, here and below.
  uint64_t encode(double number, uint64_t mode) const {
    const uint64_t bits = bits_of(number);
    const uint64_t field = (bits & ~kSign) >> kFractionBits;
    const uint64_t normal_field = std::max(field, least_field_);
    const uint64_t units =
        shift_rounded(bits, kFractionBits - fraction_bits_ + normal_field - field, mode);
    const uint64_t unbounded = ((normal_field - least_field_) << fraction_bits_) + units;

    const uint64_t bound = lanes_.infinity() - (threshold(bits, 0, mode) == UINT64_MAX ? 1 : 0);
    const uint64_t magnitude =
        (bits & ~kSign) == kInfinity ? lanes_.infinity() : std::min(unbounded, bound);
    return (bits & ~kSign) > kInfinity ? lanes_.nan() : magnitude | (bits & kSign) >> sign_shift_;
  }

  static double sum(double a, double b, uint64_t mode) {
    // Knuth's TwoSum gives the error exactly.
    const double nearest = a + b;
    const double part_of_b = nearest - a;
    const uint64_t error = bits_of((a - (nearest - part_of_b)) + (b - part_of_b));
    const uint64_t bits = bits_of(nearest);
    const bool is_inexact = (error & ~kSign) - 1 < kInfinity - 1;
    const uint64_t odd = is_inexact ? (bits - ((bits ^ error) >> 63)) | 1 : bits;

    // Rounding down makes a sum of zero negative, unless both summands are +0.
    const uint64_t either_sign = (bits_of(a) | bits_of(b)) & kSign;
    const uint64_t zero = is(mode, RoundingMode::Down) ? either_sign : bits;
    return real_of((bits & ~kSign) == 0 ? zero : odd);
  }

  static double round_to_integral(double number, uint64_t mode) {
    // In a double with this field, the last bit is worth one.
    constexpr uint64_t kWholeField = kFloat64.bias() + kFractionBits;
    constexpr uint64_t kBase = kWholeField << kFractionBits;
    const uint64_t bits = bits_of(number);
    const uint64_t field = (bits & ~kSign) >> kFractionBits;
    const uint64_t whole =
        shift_rounded(bits, kWholeField - std::min(field, kWholeField - 1), mode);
    const uint64_t magnitude = bits_of(real_of(kBase + whole) - real_of(kBase));
    return real_of(field >= kWholeField ? bits : magnitude | (bits & kSign));
  }

 private:
  // The layout of a double.
  static constexpr uint64_t kFractionBits = kFloat64.fraction_bits();
  static constexpr uint64_t kHidden = uint64_t{1} << kFractionBits;
  static constexpr uint64_t kSign = uint64_t{1} << 63;
  static constexpr uint64_t kInfinity = kSign - kHidden;

  static uint64_t bits_of(double number) { return std::bit_cast<uint64_t>(number); }
  static double real_of(uint64_t bits) { return std::bit_cast<double>(bits); }
  static bool is(uint64_t mode, RoundingMode which) { return mode == static_cast<uint64_t>(which); }

  /// The double `bits` is rounded away from zero if what is cut off, as a fraction of 2^64, exceeds
  /// this. `kept` is what is left of its significand.
  static uint64_t threshold(uint64_t bits, uint64_t kept, uint64_t mode) {
    constexpr uint64_t kHalf = uint64_t{1} << 63;
    static_assert(static_cast<int>(RoundingMode::Down) == static_cast<int>(RoundingMode::Up) + 1);
    const uint64_t directed = is(mode - (bits >> 63), RoundingMode::Up) ? 0 : UINT64_MAX;
    const uint64_t other = is(mode, RoundingMode::NearestAway) ? kHalf - 1 : directed;
    return is(mode, RoundingMode::NearestEven) ? kHalf - (kept & 1) : other;
  }

  /// The significand of the double `bits`, shifted right by a positive `count` and rounded.
  static uint64_t shift_rounded(uint64_t bits, uint64_t count, uint64_t mode) {
    const uint64_t significand = (bits & (kHidden - 1)) | ((bits & kInfinity) != 0 ? kHidden : 0);
    count = std::min<uint64_t>(count, 63);
    const uint64_t kept = significand >> count;
    return kept + (significand << (64 - count) > threshold(bits, kept, mode) ? 1 : 0);
  }

  FloatLanes lanes_;
  uint64_t fraction_bits_;
  uint64_t least_field_;  // A double's exponent field for the least normal number of the format.
  uint64_t sign_shift_;   // From the format's sign bit to a double's.
};

}  // namespace rulesmith
