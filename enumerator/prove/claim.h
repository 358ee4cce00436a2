#pragma once

#include "solver/eval/evaluator.h"

namespace rulesmith {

/// That two terms are equal wherever a condition holds.
struct Claim {
  TermId condition;
  TermId lhs;
  TermId rhs;

  friend bool operator==(const Claim&, const Claim&) = default;
};

/// Values for the variables of a claim, in the order of `variables_of(lhs, rhs, condition)`.
struct Point {
  std::vector<Value> values;
  ZeroDivision by_zero;
};

}  // namespace rulesmith
