#include "solver/term/rational.h"

// The part of Rational that is too slow to be worth inlining.

namespace rulesmith {

Rational Rational::add_fractions(const Rational& a, const Rational& b) {
  if (a.denominator_ == b.denominator_) return {a.numerator_ + b.numerator_, a.denominator_};
  return {a.numerator_ * b.denominator_ + b.numerator_ * a.denominator_,
          a.denominator_ * b.denominator_};
}

Rational Rational::multiply_fractions(const Rational& a, const Rational& b) {
  return {a.numerator_ * b.numerator_, a.denominator_ * b.denominator_};
}

std::strong_ordering Rational::compare_fractions(const Rational& a, const Rational& b) {
  if (a.denominator_ == b.denominator_) return a.numerator_ <=> b.numerator_;
  return a.numerator_ * b.denominator_ <=> b.numerator_ * a.denominator_;
}

void Rational::reduce() {
  const Integer common = gcd(numerator_, denominator_) * denominator_.sign();
  if (common == 1) return;
  numerator_ = numerator_.div(common);
  denominator_ = denominator_.div(common);
}

}  // namespace rulesmith
