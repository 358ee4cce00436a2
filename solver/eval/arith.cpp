#include <cassert>

#include "solver/eval/meanings.h"

// The functions of meanings.h on Ints and Reals.

namespace rulesmith::meaning {

std::optional<Value> division(Op op, const Value& dividend, const Value& divisor) {
  assert(info(op).is(kOpenAtZero));
  if (divisor.number().is_zero()) return std::nullopt;
  if (op == Op::Divide) return dividend.real() / divisor.real();
  if (op == Op::Div) return dividend.integer().div(divisor.integer());
  return dividend.integer().mod(divisor.integer());
}

Value total_division(Op op, const Value& dividend, const Value& divisor) {
  if (std::optional<Value> result = division(op, dividend, divisor)) return std::move(*result);
  return op == Op::Mod ? dividend : Value::of_number(dividend.sort(), 0);
}

Integer two_to_the(const Integer& exponent) {
  if (exponent > Integer(Sort::kMaxWidth)) throw Unevaluable("a power of two is too large");
  return exponent.sign() < 0 ? 0 : Integer::power_of_two(exponent.to_unsigned<uint64_t>());
}

Integer binary_logarithm(const Integer& number) {
  return number.sign() <= 0 ? 0 : static_cast<int64_t>(number.to_string(2).size()) - 1;
}

bool is_power_of_two(const Integer& number) {
  return number.sign() > 0 && (number & (number - 1)).is_zero();
}

}  // namespace rulesmith::meaning
