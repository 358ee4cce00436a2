#pragma once

#include "solver/eval/evaluator.h"

// The meaning of each theory's operators. `apply_operator` splits longer applications, so a
// variadic operator has two arguments here.

namespace rulesmith::meaning {

Value arith(Operator head, Values arguments, const ZeroDivision& by_zero);
Value total_division(Op op, const Value& dividend, const Value& divisor);
Value bit_vectors(Operator head, Values arguments);
Value derived_bit_vectors(Op op, Values arguments);
Value strings(Op op, Values arguments);
Regex regexes(Operator head, Values arguments);

[[noreturn]] void wrong_theory(Op op);

}  // namespace rulesmith::meaning
