#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "solver/term/rational.h"

// The small value types of linear arithmetic: sums, numbers with an infinitesimal, and sides of
// bounds.

namespace rulesmith {

/// The number of a variable of the arithmetic solver.
using ArithVar = uint32_t;

struct Monomial {
  ArithVar variable;
  Integer coefficient;

  friend auto operator<=>(const Monomial&, const Monomial&) = default;
};

/// A sum of monomials, sorted by variable and without zero coefficients.
using LinearSum = std::vector<Monomial>;

/// The monomial of `variable` in `sum`, or null.
inline const Monomial* find_monomial(const LinearSum& sum, ArithVar variable) {
  const auto found = std::ranges::lower_bound(sum, variable, {}, &Monomial::variable);
  return found != sum.end() && found->variable == variable ? &*found : nullptr;
}

/// `real` + `delta` * d, where d is a positive infinitesimal. It turns strict bounds into weak
/// bounds: x < 3 becomes x <= 3 - d.
struct DeltaRational {
  Rational real{};
  Rational delta{};

  bool is_integer() const { return real.is_integer() && delta.is_zero(); }
  Integer floor() const {
    return real.is_integer() && delta.sign() < 0 ? real.floor() - 1 : real.floor();
  }

  DeltaRational operator-() const { return {-real, -delta}; }
  DeltaRational operator*(const Rational& factor) const {
    return {real * factor, delta.is_zero() ? Rational() : delta * factor};
  }
  /// Adds `other` times `factor`.
  void add(const DeltaRational& other, const Rational& factor) {
    if (!other.real.is_zero()) real = real + other.real * factor;
    if (!other.delta.is_zero()) delta = delta + other.delta * factor;
  }
  friend DeltaRational operator-(const DeltaRational& a, const DeltaRational& b) {
    return {a.real - b.real, a.delta - b.delta};
  }
  friend auto operator<=>(const DeltaRational&, const DeltaRational&) = default;
};

/// Which of the two bounds of a variable is meant.
enum Side : uint8_t { kLower, kUpper };
constexpr Side opposite(Side side) { return side == kLower ? kUpper : kLower; }
/// Which bound of x gives the bound on `side` of `coefficient` * x. A negative factor swaps the
/// sides.
inline Side factor_side(const Integer& coefficient, Side side) {
  return coefficient.sign() > 0 ? side : opposite(side);
}

/// Whether `value` violates `bound`, which is a lower or an upper bound according to `side`.
inline bool is_beyond(const DeltaRational& value, Side side, const DeltaRational& bound) {
  return side == kUpper ? value > bound : value < bound;
}

}  // namespace rulesmith
