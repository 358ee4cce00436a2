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

}  // namespace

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
    default:
      return a.kind() == SortKind::Int ? ordered_ring(head.op, a.integer(), b.integer())
                                       : ordered_ring(head.op, a.real(), b.real());
  }
}

}  // namespace rulesmith::meaning
