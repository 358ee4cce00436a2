#include "solver/eval/bitwise.h"
#include "solver/eval/theories.h"

namespace rulesmith::meaning {
namespace {

BitVector concat(const BitVector& high, const BitVector& low) {
  return {high.width() + low.width(), high.as_unsigned() << low.width() | low.as_unsigned()};
}

BitVector repeat(const BitVector& bits, uint32_t count) {
  if (count == 1) return bits;
  const BitVector pairs = repeat(concat(bits, bits), count / 2);
  return count % 2 == 0 ? pairs : concat(pairs, bits);
}

Integer rotate_left(const BitVector& bits, uint32_t count) {
  return bits.as_unsigned() << count | bits.as_unsigned() >> (bits.width() - count);
}

/// Every amount from the width up shifts all bits out.
uint64_t shift_amount(const BitVector& amount) {
  return std::min(amount.as_unsigned(), Integer(amount.width())).to_unsigned<uint64_t>();
}

Integer quotient(const Integer& a, const Integer& b) { return b.is_zero() ? -1 : a.div(b); }
Integer remainder(const Integer& a, const Integer& b) { return b.is_zero() ? a : a.mod(b); }
Integer negated_if(bool negate, const Integer& number) { return negate ? -number : number; }

/// The operators whose result has the width of their arguments, before it is cut to that width.
Integer same_width(Operator head, const BitVector& left, const BitVector& right) {
  const Integer& a = left.as_unsigned();
  const Integer& b = right.as_unsigned();
  const uint32_t width = left.width();
  if (combines_bits(head.op)) return *combine_bits(head.op, a, b);
  switch (head.op) {
    case Op::RotateLeft: return rotate_left(left, head.indices[0] % width);
    case Op::RotateRight: return rotate_left(left, width - head.indices[0] % width);
    case Op::BvNot: return ~a;
    case Op::BvNeg: return -a;
    case Op::BvAdd: return a + b;
    case Op::BvSub: return a - b;
    case Op::BvMul: return a * b;
    case Op::BvUdiv: return quotient(a, b);
    case Op::BvUrem: return remainder(a, b);
    case Op::BvSdiv:
      return negated_if(left.is_negative() != right.is_negative(),
                        quotient(left.as_signed().abs(), right.as_signed().abs()));
    case Op::BvSrem:
      return negated_if(left.is_negative(),
                        remainder(left.as_signed().abs(), right.as_signed().abs()));
    case Op::BvSmod:  // The sign follows the divisor.
      return negated_if(
          right.is_negative(),
          remainder(negated_if(right.is_negative(), left.as_signed()), right.as_signed().abs()));
    case Op::BvShl: return a << shift_amount(right);
    case Op::BvLshr: return a >> shift_amount(right);
    case Op::BvAshr: return left.as_signed() >> shift_amount(right);
    default: wrong_theory(head.op);
  }
}

}  // namespace

Value bit_vectors(Operator head, Values arguments) {
  const auto [first, second] = head.indices;
  if (head.op == Op::IntToBv) return BitVector(first, arguments[0].integer());
  const BitVector& a = arguments.front().bits();
  const BitVector& b = arguments.back().bits();
  switch (head.op) {
    case Op::Concat: return concat(a, b);
    case Op::Extract: return BitVector(first - second + 1, a.as_unsigned() >> second);
    case Op::Repeat: return repeat(a, first);
    case Op::ZeroExtend: return BitVector(a.width() + first, a.as_unsigned());
    case Op::SignExtend: return BitVector(a.width() + first, a.as_signed());
    case Op::BvComp: return BitVector(1, a == b ? 1 : 0);
    case Op::BvUlt: return a.as_unsigned() < b.as_unsigned();
    case Op::BvUle: return a.as_unsigned() <= b.as_unsigned();
    case Op::BvUgt: return a.as_unsigned() > b.as_unsigned();
    case Op::BvUge: return a.as_unsigned() >= b.as_unsigned();
    case Op::BvSlt: return a.as_signed() < b.as_signed();
    case Op::BvSle: return a.as_signed() <= b.as_signed();
    case Op::BvSgt: return a.as_signed() > b.as_signed();
    case Op::BvSge: return a.as_signed() >= b.as_signed();
    case Op::BvToNat: return a.as_unsigned();
    default: return BitVector(a.width(), same_width(head, a, b));
  }
}

Value derived_bit_vectors(Op op, Values arguments) {
  const BitVector& a = arguments.front().bits();
  const BitVector& b = arguments.back().bits();
  const auto not_unsigned = [&](const Integer& exact) {
    return BitVector(a.width(), exact).as_unsigned() != exact;
  };
  const auto not_signed = [&](const Integer& exact) {
    return BitVector(a.width(), exact).as_signed() != exact;
  };
  switch (op) {
    case Op::BvIte: return arguments[a.is_zero() ? 2 : 1];
    case Op::BvRedAnd: return BitVector(1, a.is_ones() ? 1 : 0);
    case Op::BvRedOr: return BitVector(1, a.is_zero() ? 0 : 1);
    case Op::BvNegO: return not_signed(-a.as_signed());
    case Op::BvUaddO: return not_unsigned(a.as_unsigned() + b.as_unsigned());
    case Op::BvSaddO: return not_signed(a.as_signed() + b.as_signed());
    case Op::BvUsubO: return not_unsigned(a.as_unsigned() - b.as_unsigned());
    case Op::BvSsubO: return not_signed(a.as_signed() - b.as_signed());
    case Op::BvUmulO: return not_unsigned(a.as_unsigned() * b.as_unsigned());
    case Op::BvSmulO: return not_signed(a.as_signed() * b.as_signed());
    case Op::BvSdivO: return b.is_ones() && not_signed(-a.as_signed());
    case Op::SbvToInt: return a.as_signed();
    default: wrong_theory(op);
  }
}

}  // namespace rulesmith::meaning
