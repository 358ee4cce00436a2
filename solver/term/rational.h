#pragma once

#include <cassert>
#include <compare>
#include <cstdint>
#include <utility>

#include "solver/term/integer.h"

namespace rulesmith {

/// A fraction in lowest terms, with a positive denominator.
class Rational {
 public:
  Rational() = default;
  Rational(int64_t whole) : numerator_(whole) {}
  Rational(Integer whole) : numerator_(std::move(whole)) {}
  /// `denominator` is not zero.
  Rational(Integer numerator, Integer denominator)
      : numerator_(std::move(numerator)), denominator_(std::move(denominator)) {
    assert(!denominator_.is_zero());
    if (!is_integer()) reduce();
  }

  const Integer& numerator() const { return numerator_; }
  const Integer& denominator() const { return denominator_; }
  bool is_integer() const { return denominator_.to_int64() == 1; }
  bool is_zero() const { return numerator_.is_zero(); }
  int sign() const { return numerator_.sign(); }
  /// The greatest integer that is not above this number.
  Integer floor() const { return is_integer() ? numerator_ : numerator_.div(denominator_); }
  Rational abs() const { return sign() < 0 ? -*this : *this; }
  uint64_t hash() const { return mix(numerator_.hash(), denominator_.hash()); }

  Rational operator-() const {
    Rational negated = *this;
    negated.numerator_ = -numerator_;
    return negated;
  }
  friend Rational operator+(const Rational& a, const Rational& b) {
    return both_whole(a, b) ? a.numerator_ + b.numerator_ : add_fractions(a, b);
  }
  friend Rational operator-(const Rational& a, const Rational& b) {
    return both_whole(a, b) ? a.numerator_ - b.numerator_ : add_fractions(a, -b);
  }
  friend Rational operator*(const Rational& a, const Rational& b) {
    return both_whole(a, b) ? a.numerator_ * b.numerator_ : multiply_fractions(a, b);
  }
  /// `b` is not zero.
  friend Rational operator/(const Rational& a, const Rational& b) {
    return {a.numerator_ * b.denominator_, a.denominator_ * b.numerator_};
  }

  friend bool operator==(const Rational&, const Rational&) = default;
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    return both_whole(a, b) ? a.numerator_ <=> b.numerator_ : compare_fractions(a, b);
  }

 private:
  static bool both_whole(const Rational& a, const Rational& b) {
    return a.is_integer() && b.is_integer();
  }
  static Rational add_fractions(const Rational& a, const Rational& b);
  static Rational multiply_fractions(const Rational& a, const Rational& b);
  static std::strong_ordering compare_fractions(const Rational& a, const Rational& b);
  /// Brings the fraction into lowest terms, with a positive denominator.
  void reduce();

  Integer numerator_;
  Integer denominator_ = 1;
};

}  // namespace rulesmith
