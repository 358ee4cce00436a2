#pragma once

#include <cstdint>

#include "solver/theory/bv/circuits.h"

namespace rulesmith {

/// A finite number in a circuit. The highest bit of its significand has the weight 2^`exponent`,
/// which is in two's complement. It is *normal* if that bit is set, or else no bit is.
///
/// If the significand has at least two bits more than will be kept, its lowest may be *sticky*:
/// it then says whether anything was cut off below, which is all that rounding needs to know.
struct Scaled {
  Bit sign;
  Bits exponent;
  Bits significand;
};

/// Builds the part that the circuits of floating-point operators share: shifting and rounding.
class Rounder {
 public:
  Rounder(Gates& gates, Circuits& words) : gates_(gates), words_(words) {}

  /// How wide exponents must be for products and quotients in `format` not to overflow them.
  static size_t exponent_width(FloatFormat format);

  /// Makes `number` normal. Unless it is zero, it must have at most `most_zeros` leading zeros.
  Scaled normalise(Scaled number, size_t most_zeros = SIZE_MAX);
  /// Shifts right by an unsigned `amount`. The lowest bit of the result is sticky.
  Bits shift_right_sticky(Bits bits, const Bits& amount);

  /// The encoding of a normal number, rounded to `format`.
  Bits round(FloatFormat format, const Bits& mode, const Scaled& normal);
  /// The magnitude of `number`, rounded to a whole number, which gets one bit more than the
  /// significand has. `is_too_large` is set if the exponent is beyond the significand's width. The
  /// result then means nothing.
  Bits round_to_whole(const Bits& mode, const Scaled& number, Bit& is_too_large);

  Bit is(const Bits& mode, RoundingMode which) {
    return words_.equal(mode, Circuits::constant(which));
  }

 private:
  Bits with_sticky_bit(const Bits& significand, size_t width);
  Bit rounds_away(const Bits& mode, Bit sign, Bit is_odd, Bit half, Bit sticky);

  Gates& gates_;
  Circuits& words_;
};

}  // namespace rulesmith
