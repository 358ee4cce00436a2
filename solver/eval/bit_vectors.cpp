#include <algorithm>
#include <cassert>

#include "solver/eval/meanings.h"

// The functions of meanings.h on bit-vectors. SMT-LIB makes division total: at a zero divisor, the
// unsigned quotient has all bits set and the remainder is the dividend. The signed operators divide
// the magnitudes in that way, and then set the sign.

namespace rulesmith::meaning {
namespace {

Integer quotient(const Integer& a, const Integer& b) { return b.is_zero() ? -1 : a.div(b); }
Integer remainder(const Integer& a, const Integer& b) { return b.is_zero() ? a : a.mod(b); }
Integer negated_if(bool negate, const Integer& number) { return negate ? -number : number; }

}  // namespace

BitVector concat(const BitVector& high, const BitVector& low) {
  return {high.width() + low.width(), high.as_unsigned() << low.width() | low.as_unsigned()};
}

/// Works by doubling, so the number of concatenations is logarithmic in `count`.
BitVector repeat(const BitVector& bits, uint32_t count) {
  assert(count > 0);
  if (count == 1) return bits;
  const BitVector pairs = repeat(concat(bits, bits), count / 2);
  return count % 2 == 0 ? pairs : concat(pairs, bits);
}

BitVector rotate_left(const BitVector& bits, uint32_t count) {
  const uint32_t width = bits.width();
  const uint32_t shift = count % width;
  return {width, bits.as_unsigned() << shift | bits.as_unsigned() >> (width - shift)};
}

BitVector rotate_right(const BitVector& bits, uint32_t count) {
  return rotate_left(bits, bits.width() - count % bits.width());
}

uint64_t shift_amount(const BitVector& amount) {
  return std::min(amount.as_unsigned(), Integer(amount.width())).to_unsigned<uint64_t>();
}

Integer unsigned_quotient(const BitVector& a, const BitVector& b) {
  return quotient(a.as_unsigned(), b.as_unsigned());
}

Integer unsigned_remainder(const BitVector& a, const BitVector& b) {
  return remainder(a.as_unsigned(), b.as_unsigned());
}

Integer signed_quotient(const BitVector& a, const BitVector& b) {
  const bool signs_differ = a.is_negative() != b.is_negative();
  return negated_if(signs_differ, quotient(a.as_signed().abs(), b.as_signed().abs()));
}

Integer signed_remainder(const BitVector& a, const BitVector& b) {
  return negated_if(a.is_negative(), remainder(a.as_signed().abs(), b.as_signed().abs()));
}

/// For a negative divisor, a mod b is -(-a mod -b).
Integer signed_modulus(const BitVector& a, const BitVector& b) {
  const Integer dividend = negated_if(b.is_negative(), a.as_signed());
  return negated_if(b.is_negative(), remainder(dividend, b.as_signed().abs()));
}

bool fits_unsigned(const Integer& number, uint32_t width) {
  return BitVector(width, number).as_unsigned() == number;
}

bool fits_signed(const Integer& number, uint32_t width) {
  return BitVector(width, number).as_signed() == number;
}

}  // namespace rulesmith::meaning
