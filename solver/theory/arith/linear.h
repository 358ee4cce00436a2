#pragma once

#include <algorithm>
#include <vector>

#include "solver/term/rational.h"

namespace rulesmith {

using ArithVar = uint32_t;

struct Monomial {
  ArithVar variable;
  Integer coefficient;

  friend auto operator<=>(const Monomial&, const Monomial&) = default;
};

/// Sorted by variable, without zeros.
using Linear = std::vector<Monomial>;

inline const Monomial* find_monomial(const Linear& sum, ArithVar variable) {
  const auto found = std::ranges::lower_bound(sum, variable, {}, &Monomial::variable);
  return found != sum.end() && found->variable == variable ? &*found : nullptr;
}

/// `real` + `delta` times a positive infinitesimal, which turns strict bounds into weak ones.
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

enum Side : uint8_t { kLower, kUpper };
constexpr Side opposite(Side side) { return side == kLower ? kUpper : kLower; }
/// The side of a variable that bounds `side` of the variable times `coefficient`.
inline Side through(const Integer& coefficient, Side side) {
  return coefficient.sign() > 0 ? side : opposite(side);
}

/// Whether `value` lies past a bound on `side`.
inline bool beyond(const DeltaRational& value, Side side, const DeltaRational& bound) {
  return side == kUpper ? value > bound : value < bound;
}

}  // namespace rulesmith
