#include "solver/term/rational.h"

// The part of Rational that is too slow to be worth inlining.

namespace rulesmith {

void Rational::reduce() {
  const Integer common = gcd(numerator_, denominator_) * denominator_.sign();
  if (common == 1) return;
  numerator_ = numerator_.div(common);
  denominator_ = denominator_.div(common);
}

}  // namespace rulesmith
