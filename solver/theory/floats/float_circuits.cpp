#include "solver/theory/floats/float_circuits.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <stdexcept>
#include <string>
#include <vector>

// The part of FloatCircuits that takes floats apart, compares them and converts them. The
// arithmetic is in float_arithmetic.cpp.

namespace rulesmith {
namespace {

Bits with_sign(Bit sign, Bits encoding) {
  encoding.back() = sign;
  return encoding;
}

}  // namespace

Bits FloatCircuits::apply(Operator head, std::span<const Operand> operands, const Bits& open) {
  std::vector<Unpacked> floats;
  for (const auto [sort, bits] : operands) {
    if (sort.is(SortKind::Float)) floats.push_back(unpack(sort.format(), *bits));
  }
  const Bits& mode = *operands.front().bits;
  const Bits& last = *operands.back().bits;
  const FloatFormat target{head.indices[0], head.indices[1]};

  switch (head.op) {
    case Op::FpAbs: return with_sign(kZero, last);
    case Op::FpNeg: return with_sign(~last.back(), last);
    case Op::FpAdd: return add(mode, floats[0], floats[1]);
    case Op::FpMul: return multiply(mode, floats[0], floats[1]);
    case Op::FpDiv: return divide(mode, floats[0], floats[1]);
    case Op::FpFma: return fused_multiply_add(mode, floats[0], floats[1], floats[2]);
    case Op::FpSqrt: return square_root(mode, floats[0]);
    case Op::FpRem: return remainder(floats[0], floats[1]);
    case Op::FpRoundToIntegral: return round_to_integral(mode, floats[0]);
    case Op::FpMin:
    case Op::FpMax: return extremum(head.op, floats[0], floats[1], open);
    case Op::FpLeq:
    case Op::FpLt:
    case Op::FpEq: return {compare(head.op, floats[0], floats[1])};
    case Op::FpFromFields: return joined(joined(*operands[0].bits, *operands[1].bits), last);
    case Op::FpFromBits: return last;
    case Op::ToFp:
      if (floats.empty()) return from_integer(target, mode, last, true);
      return convert(target, mode, floats[0]);
    case Op::ToFpUnsigned: return from_integer(target, mode, last, false);
    case Op::FpToUbv:
    case Op::FpToSbv: return to_integer(mode, floats[0], head.op == Op::FpToSbv, open);
    default: return {has_class(head.op, floats.at(0))};  // That refuses any other operator.
  }
}

FloatCircuits::Unpacked FloatCircuits::unpack(FloatFormat format, const Bits& encoding) {
  assert(encoding.size() == format.width());
  const Bits exponent = slice(encoding, format.fraction_bits(), format.exponent_bits);
  const Bit is_special = ~words_.any(Circuits::complement(exponent));
  const Bit has_exponent = words_.any(exponent);
  const Bit has_fraction = words_.any(slice(encoding, 0, format.fraction_bits()));
  return {.format = format,
          .encoding = encoding,
          .is_nan = gates_.make_and(is_special, has_fraction),
          .is_infinite = gates_.make_and(is_special, ~has_fraction),
          .is_zero = gates_.make_and(~has_exponent, ~has_fraction),
          .has_exponent = has_exponent};
}

Scaled FloatCircuits::scaled(const Unpacked& x) {
  const size_t width = Rounder::exponent_width(x.format);
  Bits field = slice(x.encoding, x.format.fraction_bits(), x.format.exponent_bits);
  field[0] = gates_.make_or(field[0], ~x.has_exponent);  // A subnormal has the exponent of field 1.
  return {x.sign(),
          words_.subtract(zero_extended(field, width), Circuits::number(width, x.format.bias())),
          joined({x.has_exponent}, slice(x.encoding, 0, x.format.fraction_bits()))};
}

Bits FloatCircuits::pack(FloatFormat format, const Bits& mode, const Scaled& normal,
                         SpecialCases special) {
  const Bits finite = rounder_.round(format, mode, normal);
  const Bits infinity =
      with_sign(special.sign_of_infinity, Circuits::constant(Float::infinity(format)));
  const Bits number = words_.make_ite(special.is_infinite, infinity, finite);
  return words_.make_ite(special.is_nan, Circuits::constant(Float::nan(format)), number);
}

Bit FloatCircuits::has_class(Op test, const Unpacked& x) {
  if (test == Op::FpIsNaN) return x.is_nan;
  if (test == Op::FpIsInfinite) return x.is_infinite;
  if (test == Op::FpIsZero) return x.is_zero;
  if (test == Op::FpIsSubnormal) return gates_.make_and(~x.has_exponent, ~x.is_zero);
  if (test == Op::FpIsNormal) return ~words_.any({~x.has_exponent, x.is_nan, x.is_infinite});
  if (test == Op::FpIsNegative) return gates_.make_and(x.sign(), ~x.is_nan);
  if (test == Op::FpIsPositive) return gates_.make_and(~x.sign(), ~x.is_nan);
  throw std::logic_error("no circuit for '" + std::string(info(test).name()) + "'");
}

Bit FloatCircuits::identical(FloatFormat format, const Bits& a, const Bits& b) {
  const Bit a_is_nan = unpack(format, a).is_nan;
  const Bit b_is_nan = unpack(format, b).is_nan;
  return gates_.make_ite(a_is_nan, b_is_nan, words_.equal(a, b));
}

Bit FloatCircuits::compare(Op op, const Unpacked& a, const Unpacked& b) {
  const Bit is_ordered = gates_.make_and(~a.is_nan, ~b.is_nan);
  const Bit are_zeros = gates_.make_and(a.is_zero, b.is_zero);
  if (op == Op::FpLeq) return gates_.make_and(is_ordered, ~compare(Op::FpLt, b, a));
  if (op == Op::FpEq) {
    return gates_.make_and(is_ordered,
                           gates_.make_or(are_zeros, words_.equal(a.encoding, b.encoding)));
  }

  assert(op == Op::FpLt);
  const Bit is_smaller = words_.less(a.magnitude(), b.magnitude(), false);
  const Bit is_larger = words_.less(b.magnitude(), a.magnitude(), false);
  const Bit if_negative = gates_.make_ite(b.sign(), is_larger, ~are_zeros);
  const Bit if_positive = gates_.make_and(~b.sign(), is_smaller);
  return gates_.make_and(is_ordered, gates_.make_ite(a.sign(), if_negative, if_positive));
}

Bits FloatCircuits::extremum(Op op, const Unpacked& a, const Unpacked& b, const Bits& open_signs) {
  assert(open_signs.size() == 2);
  const Bit a_wins = op == Op::FpMin ? compare(Op::FpLt, a, b) : compare(Op::FpLt, b, a);
  Bits result = words_.make_ite(gates_.make_or(a_wins, b.is_nan), a.encoding, b.encoding);

  const Bit are_zeros = gates_.make_and(a.is_zero, b.is_zero);
  const Bit is_open = gates_.make_and(are_zeros, gates_.make_xor(a.sign(), b.sign()));
  const Bit open_sign = gates_.make_ite(a.sign(), open_signs[1], open_signs[0]);
  result.back() = gates_.make_ite(is_open, open_sign, result.back());
  return result;
}

Bits FloatCircuits::convert(FloatFormat format, const Bits& mode, const Unpacked& x) {
  return pack(format, mode, normalised(x), {x.is_nan, x.is_infinite, x.sign()});
}

Bits FloatCircuits::from_integer(FloatFormat format, const Bits& mode, const Bits& integer,
                                 bool is_signed) {
  const Bit sign = is_signed ? integer.back() : kZero;
  const Bits exponent =
      Circuits::number(std::bit_width(integer.size()) + 2, std::ssize(integer) - 1);
  return rounder_.round(format, mode,
                        rounder_.normalise({sign, exponent, words_.negate_if(sign, integer)}));
}

Bits FloatCircuits::to_integer(const Bits& mode, const Unpacked& x, bool is_signed,
                               const Bits& open) {
  const size_t width = open.size();
  Scaled number = scaled(x);
  number.significand = padded_below(number.significand, std::max(width, number.significand.size()));
  Bit is_too_large = kZero;
  const Bits magnitude = rounder_.round_to_whole(mode, number, is_too_large);

  // With one more bit for the sign, the number fits if its low bits extend to it.
  const Bits whole = words_.negate_if(x.sign(), zero_extended(magnitude, magnitude.size() + 1));
  const Bits low = slice(whole, 0, width);
  const Bit fits = words_.equal(
      whole, is_signed ? sign_extended(low, whole.size()) : zero_extended(low, whole.size()));
  return words_.make_ite(words_.any({x.is_nan, x.is_infinite, is_too_large, ~fits}), open, low);
}

Bits FloatCircuits::round_to_integral(const Bits& mode, const Unpacked& x) {
  Scaled number = scaled(x);
  Bit is_whole = kZero;
  number.significand = rounder_.round_to_whole(mode, number, is_whole);
  number.exponent = Circuits::number(number.exponent.size(), x.format.precision);

  const Bits rounded = rounder_.round(x.format, mode, rounder_.normalise(number));
  return words_.make_ite(words_.any({x.is_nan, x.is_infinite, is_whole}), x.encoding, rounded);
}

}  // namespace rulesmith
