#include <bit>
#include <cassert>

#include "solver/theory/floats/float_circuits.h"

// The arithmetic of FloatCircuits, by the schoolbook methods. Each finds a few more bits of the
// result than are kept, and a sticky bit.

namespace rulesmith {

/// The significands have the same width. Each number is normal, or has the least exponent that
/// either can have.
Scaled FloatCircuits::sum(const Bits& mode, const Scaled& a, const Scaled& b) {
  assert(a.significand.size() == b.significand.size());
  const auto size_of = [&](const Scaled& number) {
    Bits exponent = number.exponent;
    exponent.back() = ~exponent.back();  // This gives it the order of an unsigned number.
    return joined({words_.any(number.significand)}, joined(exponent, number.significand));
  };
  const Bit swaps = words_.less(size_of(a), size_of(b), false);
  const auto choose = [&](const Scaled& first, const Scaled& second) -> Scaled {
    return {gates_.make_ite(swaps, second.sign, first.sign),
            words_.make_ite(swaps, second.exponent, first.exponent),
            words_.make_ite(swaps, second.significand, first.significand)};
  };
  const Scaled large = choose(a, b);
  const Scaled small = choose(b, a);

  // If anything is shifted out of three further bits, at most one leading bit cancels.
  const size_t width = a.significand.size() + 3;
  const Bits aligned = rounder_.shift_right_sticky(padded_below(small.significand, width),
                                                   words_.subtract(large.exponent, small.exponent));
  const Bit subtracts = gates_.make_xor(a.sign, b.sign);
  Bits addend = zero_extended(aligned, width + 1);
  for (Bit& bit : addend) bit = gates_.make_xor(bit, subtracts);
  const Bits total = words_.add(zero_extended(padded_below(large.significand, width), width + 1),
                                addend, subtracts);

  const Bit cancels = gates_.make_and(subtracts, ~words_.any(total));
  const Bit sign = gates_.make_ite(cancels, rounder_.is(mode, RoundingMode::Down), large.sign);
  return rounder_.normalise({sign, words_.increment_if(kOne, large.exponent), total});
}

/// The exact product, which is normal.
Scaled FloatCircuits::product(const Unpacked& a, const Unpacked& b) {
  const Scaled x = normalised(a);
  const Scaled y = normalised(b);
  const size_t width = 2 * x.significand.size();
  const Bits significand =
      words_.multiply(zero_extended(x.significand, width), zero_extended(y.significand, width));
  return rounder_.normalise(
      {gates_.make_xor(x.sign, y.sign), words_.add(x.exponent, y.exponent, kOne), significand}, 1);
}

FloatCircuits::SpecialCases FloatCircuits::special_sum(SpecialCases a, const Unpacked& b) {
  const Bit clash = gates_.make_and(gates_.make_and(a.is_infinite, b.is_infinite),
                                    gates_.make_xor(a.sign_of_infinity, b.sign()));
  return {words_.any({a.is_nan, b.is_nan, clash}), gates_.make_or(a.is_infinite, b.is_infinite),
          gates_.make_ite(a.is_infinite, a.sign_of_infinity, b.sign())};
}

FloatCircuits::SpecialCases FloatCircuits::special_product(const Unpacked& a, const Unpacked& b) {
  const Bit is_infinite = gates_.make_or(a.is_infinite, b.is_infinite);
  const Bit clash = gates_.make_and(is_infinite, gates_.make_or(a.is_zero, b.is_zero));
  return {words_.any({a.is_nan, b.is_nan, clash}), is_infinite,
          gates_.make_xor(a.sign(), b.sign())};
}

/// The operands are ordered by their bits, so that a sum has one circuit however it was written.
Bits FloatCircuits::add(const Bits& mode, const Unpacked& a, const Unpacked& b) {
  if (b.magnitude() < a.magnitude()) return add(mode, b, a);
  const Scaled x = scaled(a);
  const Scaled exact = sum(mode, x, scaled(b));
  const Bits general =
      pack(a.format, mode, exact, special_sum({a.is_nan, a.is_infinite, a.sign()}, b));

  // That covers a zero operand too. But many rules have one, and with this case apart their proofs
  // need not look into the adder.
  const Bit has_zero = gates_.make_or(a.is_zero, b.is_zero);
  Bits other(a.encoding.size());
  for (size_t i = 0; i + 1 < other.size(); ++i)
    other[i] = gates_.make_or(a.encoding[i], b.encoding[i]);
  const Bit sign_of_zeros =
      gates_.majority(a.sign(), b.sign(), rounder_.is(mode, RoundingMode::Down));
  other.back() =
      gates_.make_ite(a.is_zero, gates_.make_ite(b.is_zero, sign_of_zeros, b.sign()), a.sign());
  return words_.make_ite(has_zero, other, general);
}

Bits FloatCircuits::multiply(const Bits& mode, const Unpacked& a, const Unpacked& b) {
  const Scaled exact = product(a, b);
  return pack(a.format, mode, exact, special_product(a, b));
}

Bits FloatCircuits::fused_multiply_add(const Bits& mode, const Unpacked& a, const Unpacked& b,
                                       const Unpacked& c) {
  const Scaled first = product(a, b);
  Scaled second = normalised(c);
  second.significand = padded_below(second.significand, first.significand.size());
  const Scaled exact = sum(mode, first, second);
  return pack(a.format, mode, exact, special_sum(special_product(a, b), c));
}

/// One step of long division. Returns whether `divisor`, which is no wider, was taken from `rest`.
Bit FloatCircuits::subtract_if_fits(Bits& rest, const Bits& divisor) {
  const size_t width = rest.size();
  const Bits difference =
      words_.subtract(zero_extended(rest, width + 1), zero_extended(divisor, width + 1));
  const Bit fits = ~difference.back();
  rest = words_.make_ite(fits, slice(difference, 0, width), rest);
  return fits;
}

Bits FloatCircuits::divide(const Bits& mode, const Unpacked& a, const Unpacked& b) {
  const Scaled x = normalised(a);
  const Scaled y = normalised(b);
  const size_t precision = a.format.precision;

  // The first bit of the quotient may be zero. Then come those that are kept, and one to round by.
  Bits quotient(precision + 3);
  Bits rest = zero_extended(x.significand, precision + 1);
  for (size_t place = quotient.size() - 1; place > 0; --place) {
    quotient[place] = subtract_if_fits(rest, y.significand);
    rest = shifted_left(rest, 1);
  }
  quotient[0] = words_.any(rest);

  const Bit sign = gates_.make_xor(x.sign, y.sign);
  quotient = words_.make_ite(b.is_infinite, Bits(quotient.size(), kZero), quotient);
  const Scaled exact =
      rounder_.normalise({sign, words_.subtract(x.exponent, y.exponent), quotient}, 1);
  const Bit is_nan = words_.any({a.is_nan, b.is_nan, gates_.make_and(a.is_zero, b.is_zero),
                                 gates_.make_and(a.is_infinite, b.is_infinite)});
  return pack(a.format, mode, exact, {is_nan, gates_.make_or(a.is_infinite, b.is_zero), sign});
}

/// Each step brings down two bits of the radicand, and finds one bit of the root.
Bits FloatCircuits::square_root(const Bits& mode, const Unpacked& x) {
  const Scaled number = normalised(x);
  const size_t steps = x.format.precision + 1;

  // An odd exponent gives a factor of two to the radicand, which is then from 1 up to 4.
  const Bits even = padded_below(joined({kZero}, number.significand), 2 * steps);
  const Bits radicand = words_.make_ite(number.exponent[0], shifted_left(even, 1), even);
  Bits root;
  Bits rest;
  for (size_t step = steps; step-- > 0;) {
    rest = joined(rest, slice(radicand, 2 * step, 2));
    root = joined(root, {subtract_if_fits(rest, joined(root, {kOne, kZero}))});
    rest.resize(root.size() + 1);  // It is at most twice the root.
  }

  const size_t width = number.exponent.size();
  const Bits half_exponent = sign_extended(slice(number.exponent, 1, width - 1), width);
  const Scaled exact{x.sign(), half_exponent, joined(root, {words_.any(rest)})};
  const Bit is_nan = gates_.make_or(x.is_nan, gates_.make_and(x.sign(), ~x.is_zero));
  return pack(x.format, mode, exact, {is_nan, x.is_infinite, kZero});
}

/// The highest bit of `modulus` must be set, and `dividend` must be no narrower.
Bits FloatCircuits::modulo(const Bits& dividend, const Bits& modulus) {
  const size_t width = modulus.size();
  size_t left = dividend.size() - width + 1;
  Bits rest = slice(dividend, left, width - 1);
  while (left > 0) {
    --left;
    rest = joined(rest, {dividend[left]});
    subtract_if_fits(rest, modulus);
    rest.resize(width);
  }
  return rest;
}

/// `factor` * 2^`exponent` modulo `modulus`, by repeated squaring. Long division would take a step
/// for each power of two, which is 32,000 steps for Float128.
Bits FloatCircuits::times_power_of_two(const Bits& factor, const Bits& exponent,
                                       const Bits& modulus) {
  const size_t width = modulus.size();
  const auto times = [&](const Bits& a, const Bits& b) {
    return modulo(words_.multiply(zero_extended(a, 2 * width), zero_extended(b, 2 * width)),
                  modulus);
  };

  // The first few bits of the exponent give a power that is below the modulus as it is.
  size_t left = exponent.size();
  Bits power = Circuits::number(width, 1);
  for (size_t most = 1; left > 0 && most < width - 1; most = 2 * most + 1) {
    --left;
    Bits square(width, kZero);
    for (size_t place = 0; 2 * place < width; ++place) square[2 * place] = power[place];
    power = words_.make_ite(exponent[left], shifted_left(square, 1), square);
  }
  while (left > 0) {
    --left;
    power = times(power, power);
    power = words_.make_ite(exponent[left], modulo(joined(power, {kZero}), modulus), power);
  }
  return times(factor, power);
}

/// The unit here is half the last place of the divisor y. The remainder modulo 2y also tells
/// whether the quotient is odd, which decides a tie.
Bits FloatCircuits::remainder(const Unpacked& a, const Unpacked& b) {
  const Scaled x = normalised(a);
  const Scaled y = normalised(b);
  const FloatFormat format = a.format;
  const size_t width = format.precision + 2;

  // The dividend is its significand times 2^distance units.
  const Bits distance = words_.increment_if(kOne, words_.subtract(x.exponent, y.exponent));
  const auto farthest = static_cast<uint64_t>(format.bias() - format.least_unit() + 1);
  Bits rest = times_power_of_two(x.significand, slice(distance, 0, std::bit_width(farthest)),
                                 padded_below(y.significand, width));
  const Bits divisor = zero_extended(padded_below(y.significand, width - 1), width);
  const Bit is_odd = subtract_if_fits(rest, divisor);

  // Past half of the divisor, its next multiple is nearer.
  const Bit goes_past = words_.less(zero_extended(joined(y.significand, {kZero}), width + 1),
                                    joined(rest, {is_odd}), false);
  rest = words_.make_ite(goes_past, words_.subtract(divisor, rest), rest);
  const Scaled exact = rounder_.normalise(
      {gates_.make_xor(x.sign, goes_past), words_.increment_if(kOne, y.exponent), rest});

  const Bits any_mode = Circuits::constant(RoundingMode::TowardZero);
  const Bit is_unchanged = words_.any({b.is_infinite, a.is_zero, distance.back()});
  const Bits number =
      words_.make_ite(is_unchanged, a.encoding, rounder_.round(format, any_mode, exact));
  return words_.make_ite(words_.any({a.is_nan, b.is_nan, a.is_infinite, b.is_zero}),
                         Circuits::constant(Float::nan(format)), number);
}

}  // namespace rulesmith
