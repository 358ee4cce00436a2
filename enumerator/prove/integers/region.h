#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "enumerator/prove/symbolic/cases.h"
#include "solver/sat/meter.h"
#include "solver/term/polynomial.h"

namespace rulesmith::orthants {

/// A natural number that is not known, as its place in a Region.
using Unknown = uint8_t;

/// A polynomial over unknowns, with the usual operators.
struct Number : PolynomialOver<Unknown> {
  Number(const Integer& constant) : PolynomialOver(kUnbounded, constant) {}
  Number(int constant) : Number(Integer(constant)) {}
  Number(PolynomialOver polynomial) : PolynomialOver(std::move(polynomial)) {}
  Number(const Factors& factors, const Integer& coefficient)
      : PolynomialOver(kUnbounded, factors, coefficient) {}

  friend Number operator+(Number a, const Number& b) {
    a.add(b, 1);
    return a;
  }
  friend Number operator-(Number a, const Number& b) {
    a.add(b, -1);
    return a;
  }
  /// Throws TooLarge.
  friend Number operator*(const Number& a, const Number& b);
};

/// One case in a search for integers, in which every integer is a polynomial over natural numbers.
///
/// If the coefficients of such a polynomial have one sign, so has its value. Until they do, cases
/// are made by substitution: k is 0 or k' + 1, k is m + k' or else m is k + 1 + m', k is 2k' or
/// 2k' + 1. The second is the reduction of Elliott, "On Linear Homogeneous Diophantine Equations"
/// (1903). Each substitution takes its case into the polynomials, so no solver is needed. What no
/// substitution can say is kept as a *fact*, of which little use is made.
///
/// The functions throw TooLarge and Exhausted.
class Region {
 public:
  explicit Region(Meter& meter) : meter_(&meter) {}

  /// Case distinctions are made by `choices` from now on.
  void decide_by(Choices& choices) { choices_ = &choices; }
  /// Whether the region is known to be empty. Answers then mean nothing.
  bool is_closed() const { return is_closed_; }
  void close() { is_closed_ = true; }

  /// A new unknown.
  Number natural();
  /// Puts their definitions in the place of the unknowns of `number` that have been substituted.
  void expand(Number& number) const;

  // Case distinctions. Each returns what holds in the case that this region becomes.
  bool choose() { return !is_closed_ && choices_->choose(); }
  bool is_less(const Number& a, const Number& b) { return !is_natural(a - b); }
  bool is_equal(const Number& a, const Number& b) { return is_natural(a - b) && is_natural(b - a); }
  /// `dividend` / `divisor`, rounded down. `divisor` must be positive.
  Number quotient(const Number& dividend, const Number& divisor) {
    return quotient(dividend, divisor, 0);
  }

  /// Assumes the facts anew, since substitutions may have made them simple. Returns false if there
  /// are none, or this has been done often enough.
  bool revisit_facts();

 private:
  struct Quotient {
    Number dividend;
    Number divisor;
    Number value;
  };

  // region.cpp
  void define(Unknown unknown, Number number);
  std::optional<bool> known_answer(const Number& number);
  bool is_natural(Number number);
  bool split_for_sign(const Number& number, int& guesses_left);
  void split_on_zero(Unknown unknown);
  void split_on_order(Unknown a, Unknown b);
  bool assume_sign(const Number& number);

  // quotients.cpp
  Number quotient(Number dividend, Number divisor, int depth);
  Number large_quotient(Number dividend, Number divisor, int depth);
  Number polynomial_quotient(Number dividend, Number divisor);
  void split_on_residue(Unknown unknown, int modulus);
  Number unknown_quotient(const Number& dividend, const Number& divisor);

  Meter* meter_;
  Choices* choices_ = nullptr;
  std::vector<std::optional<Number>> definitions_;  // By unknown.
  std::vector<Number> facts_;                       // None of them is negative.
  std::vector<Quotient> quotients_;                 // Those that are new unknowns.
  int revisits_ = 0;
  bool is_closed_ = false;
};

/// The factors that `multiple` has beyond those of `part`, unless it lacks one of them.
std::optional<Number::Factors> cofactors(const Number::Factors& multiple,
                                         const Number::Factors& part);
bool contains(const Number& number, Unknown unknown);

}  // namespace rulesmith::orthants
