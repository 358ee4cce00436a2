#include "solver/theory/floats/rounder.h"

#include <algorithm>
#include <bit>
#include <cassert>

namespace rulesmith {

size_t Rounder::exponent_width(FloatFormat format) {
  // Normalising a subnormal lowers its exponent by up to the precision.
  const auto farthest = static_cast<uint64_t>(format.bias() + format.precision);
  return std::bit_width(3 * farthest + 3) + 1;
}

/// A binary search for the number of leading zeros, which shifts as it goes.
Scaled Rounder::normalise(Scaled number, size_t most_zeros) {
  Bits& bits = number.significand;
  most_zeros = std::min(most_zeros, bits.size() - 1);
  Bits zeros(number.exponent.size(), kZero);
  for (size_t stage = std::bit_width(most_zeros); stage-- > 0;) {
    const size_t distance = size_t{1} << stage;
    zeros.at(stage) = ~words_.any(slice(bits, bits.size() - distance, distance));
    bits = words_.make_ite(zeros[stage], shifted_left(bits, distance), bits);
  }
  number.exponent = words_.subtract(number.exponent, zeros);
  return number;
}

Bits Rounder::shift_right_sticky(Bits bits, const Bits& amount) {
  const size_t width = bits.size();
  const auto shift_if = [&](Bit condition, size_t distance) {
    Bits moved = zero_extended(slice(bits, distance, width - distance), width);
    moved[0] = words_.any(slice(bits, 0, distance + 1));
    bits = words_.make_ite(condition, moved, bits);
  };

  // A shift by one less than the width leaves only the sticky bit, as any longer one does.
  const size_t stages = std::min<size_t>(std::bit_width(width - 1), amount.size());
  const Bit is_far = words_.any(slice(amount, stages, amount.size() - stages));
  for (size_t stage = 0; stage < stages; ++stage)
    shift_if(gates_.make_or(amount[stage], is_far), size_t{1} << stage);
  return bits;
}

/// The highest `width` bits, of which the lowest is sticky.
Bits Rounder::with_sticky_bit(const Bits& significand, size_t width) {
  if (significand.size() <= width) return padded_below(significand, width);
  const size_t cut = significand.size() - width;
  Bits kept = slice(significand, cut, width);
  kept[0] = words_.any(slice(significand, 0, cut + 1));
  return kept;
}

/// The circuit of `rulesmith::rounds_away`.
Bit Rounder::rounds_away(const Bits& mode, Bit sign, Bit is_odd, Bit half, Bit sticky) {
  using enum RoundingMode;
  const Bit is_outward = gates_.make_ite(sign, is(mode, Down), is(mode, Up));
  const Bit to_even = gates_.make_and(is(mode, NearestEven), gates_.make_or(is_odd, sticky));
  const Bit from_half = gates_.make_and(half, gates_.make_or(to_even, is(mode, NearestAway)));
  return gates_.make_or(from_half, gates_.make_and(is_outward, gates_.make_or(half, sticky)));
}

Bits Rounder::round(FloatFormat format, const Bits& mode, const Scaled& normal) {
  const size_t width = std::max(normal.exponent.size() + 1, exponent_width(format));
  const Bits exponent = sign_extended(normal.exponent, width);
  const auto number = [&](int64_t value) { return Circuits::number(width, value); };

  // Below the least exponent, the number is shifted until it has that exponent.
  const Bits deficit = words_.subtract(number(format.least_exponent()), exponent);
  const Bits bits = shift_right_sticky(with_sticky_bit(normal.significand, format.precision + 2),
                                       words_.make_ite(deficit.back(), number(0), deficit));
  const Bit hidden = bits.back();
  const Bits biased =
      words_.make_ite(hidden, words_.add(exponent, number(format.bias())), number(0));

  // A carry out of the fraction raises the exponent, at last to that of infinity.
  const Bits truncated =
      joined(slice(biased, 0, format.exponent_bits), slice(bits, 2, format.fraction_bits()));
  const Bits rounded =
      words_.increment_if(rounds_away(mode, normal.sign, bits[2], bits[1], bits[0]), truncated);

  const Bit overflows = gates_.make_and(hidden, words_.less(number(format.bias()), exponent, true));
  const Bits at_overflow = words_.make_ite(rounds_away(mode, normal.sign, kOne, kOne, kOne),
                                           Circuits::constant(Float::infinity(format)),
                                           Circuits::constant(Float::largest(format)));
  Bits encoding = words_.make_ite(overflows, at_overflow, zero_extended(rounded, format.width()));
  encoding.back() = normal.sign;
  return encoding;
}

Bits Rounder::round_to_whole(const Bits& mode, const Scaled& number, Bit& is_too_large) {
  const size_t count = number.significand.size();
  const size_t width = std::max<size_t>(number.exponent.size(), std::bit_width(count) + 1) + 1;
  const Bits fraction_bits =
      words_.subtract(Circuits::number(width, static_cast<int64_t>(count) - 1),
                      sign_extended(number.exponent, width));
  is_too_large = fraction_bits.back();

  const Bits bits = shift_right_sticky(padded_below(number.significand, count + 2), fraction_bits);
  return words_.increment_if(rounds_away(mode, number.sign, bits[2], bits[1], bits[0]),
                             zero_extended(slice(bits, 2, count), count + 1));
}

}  // namespace rulesmith
