#include "solver/term/float.h"

#include <algorithm>
#include <cassert>

// The encoding of floats, and rounding. The arithmetic is in solver/eval/floats.cpp.

namespace rulesmith {
namespace {

Integer magnitude_of_infinity(FloatFormat format) {
  return Integer(2 * format.bias() + 1) << format.fraction_bits();
}

int64_t length_of(const Integer& magnitude) { return static_cast<int64_t>(magnitude.bit_length()); }

}  // namespace

Float::Float(FloatFormat format, const Integer& encoding)
    : encoding_(encoding.low_bits(format.width())), format_(format) {
  assert(format.is_valid());
  if (!is_nan()) return;
  encoding_ = magnitude_of_infinity(format) + Integer::power_of_two(format.fraction_bits() - 1);
}

Float Float::zero(FloatFormat format, bool is_negative) {
  return Float(format, 0).with_sign(is_negative);
}

Float Float::infinity(FloatFormat format, bool is_negative) {
  return Float(format, magnitude_of_infinity(format)).with_sign(is_negative);
}

Float Float::largest(FloatFormat format, bool is_negative) {
  return Float(format, magnitude_of_infinity(format) - 1).with_sign(is_negative);
}

Float Float::of_rank(FloatFormat format, const Integer& rank) {
  const Integer magnitude = std::min(rank.abs(), magnitude_of_infinity(format));
  return Float(format, magnitude).with_sign(rank.sign() < 0);
}

Float Float::converted(FloatFormat format, RoundingMode mode) const {
  if (is_nan()) return nan(format);
  if (is_infinite()) return infinity(format, is_negative());
  return rounded(format, mode, is_negative(), significand(), exponent());
}

Float Float::with_sign(bool is_negative) const {
  if (is_negative == this->is_negative()) return *this;
  return {format_, encoding_ ^ Integer::power_of_two(format_.width() - 1)};
}

Integer Float::rank() const {
  assert(!is_nan());
  return is_negative() ? -magnitude() : magnitude();
}

Integer Float::significand() const {
  assert(!is_nan());
  if (exponent_field().is_zero()) return fraction_field();
  return fraction_field() + Integer::power_of_two(format_.fraction_bits());
}

int64_t Float::exponent() const {
  const int64_t field = exponent_field().to_int64().value();
  return format_.least_unit() + std::max<int64_t>(field - 1, 0);
}

Rational Float::to_rational() const {
  const Integer whole = is_negative() ? -significand() : significand();
  if (exponent() >= 0 || whole.is_zero()) return whole << std::max<int64_t>(exponent(), 0);
  return {whole, Integer::power_of_two(-exponent())};
}

Integer shift_right_rounded(const Integer& magnitude, uint64_t count, RoundingMode mode,
                            bool is_negative) {
  assert(magnitude.sign() >= 0);
  if (count == 0 || magnitude.is_zero()) return magnitude;
  const Integer kept = magnitude >> count;
  const bool half = magnitude.bit(count - 1);
  const bool sticky = magnitude.trailing_zeros() < count - 1;
  return rounds_away(mode, is_negative, kept.bit(0), half, sticky) ? kept + 1 : kept;
}

Float Float::rounded(FloatFormat format, RoundingMode mode, bool is_negative,
                     const Integer& magnitude, int64_t exponent) {
  if (magnitude.is_zero()) return zero(format, is_negative);
  const int64_t leading = exponent + length_of(magnitude) - 1;  // The exponent of the highest bit.
  if (leading > format.bias()) {
    const bool overflows = rounds_away(mode, is_negative, true, true, true);
    return overflows ? infinity(format, is_negative) : largest(format, is_negative);
  }

  // The result is a whole number of units.
  const int64_t unit = std::max(leading - format.fraction_bits(), format.least_unit());
  const Integer units = unit <= exponent
                            ? magnitude << (exponent - unit)
                            : shift_right_rounded(magnitude, unit - exponent, mode, is_negative);

  // The hidden bit adds one to the exponent's field, and a carry out of the rounding adds another.
  const Integer field = unit - format.least_unit();
  return Float(format, (field << format.fraction_bits()) + units).with_sign(is_negative);
}

Float Float::rounded(FloatFormat format, RoundingMode mode, const Rational& number) {
  // The quotient gets more bits than the format keeps, and then one that says if it is inexact.
  const Integer& divisor = number.denominator();
  const int64_t scale = format.precision + 1 + length_of(divisor);
  const Integer dividend = number.numerator().abs() << scale;
  const Integer sticky = dividend.mod(divisor).is_zero() ? 0 : 1;
  const Integer quotient = (dividend.div(divisor) << 1) + sticky;
  return rounded(format, mode, number.sign() < 0, quotient, -scale - 1);
}

}  // namespace rulesmith
