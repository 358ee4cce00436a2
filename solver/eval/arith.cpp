#include <stdexcept>

#include "solver/eval/theories.h"

namespace rulesmith::meaning {
namespace {

template <class Number>
Value ordered_ring(Op op, const Number& a, const Number& b) {
  switch (op) {
    case Op::Neg: return -a;
    case Op::Abs: return a.abs();
    case Op::Add: return a + b;
    case Op::Sub: return a - b;
    case Op::Mul: return a * b;
    case Op::Le: return a <= b;
    case Op::Lt: return a < b;
    case Op::Ge: return a >= b;
    case Op::Gt: return a > b;
    default: wrong_theory(op);
  }
}

Integer two_to_the(const Integer& exponent) {
  if (exponent > Integer(Sort::kMaxWidth)) throw Unevaluable("a power of two is too large");
  return exponent.sign() < 0 ? 0 : Integer::power_of_two(exponent.to_unsigned<uint64_t>());
}

Integer logarithm(const Integer& number) {
  return number.sign() <= 0 ? 0 : static_cast<int64_t>(number.to_string(2).size()) - 1;
}

}  // namespace

Value total_division(Op op, const Value& dividend, const Value& divisor) {
  if (divisor.number().is_zero()) {
    return op == Op::ModTotal ? dividend : Value::of_number(dividend.sort(), 0);
  }
  if (op == Op::DivideTotal) return dividend.real() / divisor.real();
  const Integer& whole = dividend.integer();
  return op == Op::DivTotal ? whole.div(divisor.integer()) : whole.mod(divisor.integer());
}

Value arith(Operator head, Values arguments, const ZeroDivision& by_zero) {
  const Value& a = arguments.front();
  const Value& b = arguments.back();
  if (info(head.op).is(kOpenAtZero) && b.number().is_zero()) {
    if (!by_zero) throw Unevaluable("division by zero has no value");
    return by_zero(head.op, a);
  }
  switch (head.op) {
    case Op::Divide: return a.real() / b.real();
    case Op::Div: return a.integer().div(b.integer());
    case Op::Mod: return a.integer().mod(b.integer());
    case Op::ToReal: return Rational(a.integer());
    case Op::ToInt: return a.real().floor();
    case Op::IsInt: return a.real().is_integer();
    case Op::Divisible: return a.integer().mod(head.indices[0]).is_zero();
    case Op::Pow2: return two_to_the(a.integer());
    case Op::Log2: return logarithm(a.integer());
    case Op::IsPow2: return a.integer().sign() > 0 && (a.integer() & (a.integer() - 1)).is_zero();
    default:
      return a.kind() == SortKind::Int ? ordered_ring(head.op, a.integer(), b.integer())
                                       : ordered_ring(head.op, a.real(), b.real());
  }
}

}  // namespace rulesmith::meaning
