#include <algorithm>
#include <array>

#include "enumerator/terms/sampling/value_source.h"

// The floats of a ValueSource. Of two uniform floats, one is nearly always too small to matter to
// their sum, and no product is a tie. Rules go wrong at the special values, at the ends of the
// range, and where a result lies halfway between two floats.

namespace rulesmith {
namespace {

/// `magnitude` * 2^`exponent`, or the float next to it.
Float scaled(FloatFormat format, const Integer& magnitude, int64_t exponent) {
  return Float::rounded(format, RoundingMode::NearestEven, false, magnitude, exponent);
}

Float moved(const Float& number, const Integer& steps) {
  return number.is_nan() ? number : Float::of_rank(number.format(), number.rank() + steps);
}

}  // namespace

/// A number from 2^`leading` up to twice that. Short significands give exact results and ties.
Float ValueSource::float_at(FloatFormat format, int64_t leading) {
  const int64_t longest = format.fraction_bits();
  const int64_t length = random_.one_in(2) ? longest : random_.between(0, longest / 2 + 1);
  const Integer significand = Integer::power_of_two(length) + random_.bits(length);
  return scaled(format, significand, leading - length);
}

Float ValueSource::edge_float(FloatFormat format) {
  const int64_t precision = format.precision;
  const Integer nudge = random_.one_in(2) ? 0 : random_.between(-2, 2);
  const auto magnitude = [&]() -> Float {
    switch (random_.below(20)) {
      case 0:
      case 1: return Float::zero(format);
      case 2: return Float::infinity(format);
      case 3: return Float::nan(format);
      case 4: return moved(Float::largest(format), -nudge.abs());
      case 5: return Float::of_rank(format, random_.between(1, 4));
      case 6: return moved(scaled(format, 1, format.least_exponent()), nudge);
      case 7: return float_at(format, format.least_exponent() + random_.between(-precision, 1));
      case 8: return float_at(format, format.bias() - random_.between(0, 2));
      case 9: return moved(scaled(format, 1, 0), nudge);
      case 10:
      case 11: return scaled(format, random_.between(1, 12), -1);
      // From here on, floats are whole numbers, and then no longer fit the integer types.
      case 12: return float_at(format, precision - random_.between(0, 2));
      case 13:
        return moved(scaled(format, 1, (int64_t{4} << random_.below(5)) - random_.between(0, 1)),
                     nudge);
      case 14: return moved(near_constant(format), nudge);
      case 15: return {format, random_.bits(format.width())};
      default: return float_at(format, random_.between(-3, 3));
    }
  };
  const Float drawn = magnitude();
  return drawn.with_sign(random_.one_in(2));
}

Float ValueSource::near_constant(FloatFormat format) {
  if (floats_.empty()) return scaled(format, near_constant().abs(), 0);
  const Float& constant = random_.pick(floats_);
  return scaled(format, constant.significand(), constant.exponent());
}

Float ValueSource::related_float(FloatFormat format, const Float& other) {
  if (!other.is_finite() || other.is_zero()) return edge_float(format);
  const Integer significand = other.significand();
  const int64_t unit = other.exponent();
  const int64_t leading = unit + static_cast<int64_t>(significand.bit_length()) - 1;
  const Integer nudge = random_.one_in(2) ? 0 : random_.between(-1, 1);
  const auto magnitude = [&]() -> Float {
    switch (random_.below(10)) {
      case 0:
      case 1: return moved(scaled(format, significand, unit), nudge);
      case 2: return scaled(format, significand, unit + random_.between(-2, 2));
      // The sum of the two is a tie, or nearly.
      case 3:
      case 4:
        return moved(scaled(format, 2 * random_.between(0, 1) + 1, unit - random_.between(1, 2)),
                     nudge);
      case 5: return float_at(format, leading - random_.between(0, format.precision + 2));
      // The product is near one, or near an end of the range.
      case 6: return float_at(format, -leading);
      case 7: return float_at(format, format.bias() - leading);
      case 8:
        return float_at(format,
                        format.least_exponent() - leading - random_.between(0, format.precision));
      default: return float_at(format, leading);
    }
  };
  const Float drawn = magnitude();
  return drawn.with_sign(random_.one_in(2));
}

}  // namespace rulesmith
