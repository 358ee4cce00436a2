#pragma once

#include <algorithm>
#include <cassert>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include <absl/container/inlined_vector.h>

#include "solver/term/integer.h"

namespace rulesmith {

/// A sum of products of atoms, with coefficients modulo 2^width or in the integers. An atom stands
/// for an unknown number, and `Atom` is any small, ordered type that names one, such as TermId.
///
/// Bit-vectors of one width form the ring of integers modulo 2^width, so terms with equal
/// polynomials are equal. The integers map onto each of those rings, so terms with equal
/// polynomials over the integers are equal at every width. The converse does not hold: on one bit,
/// x * x is x.
///
/// The representation is canonical: the monomials are sorted by their factors, no coefficient is
/// zero, and a coefficient modulo 2^width is held as a signed number of that width.
template <class Atom>
class PolynomialOver {
 public:
  /// The width of a polynomial whose coefficients are integers.
  static constexpr uint32_t kUnbounded = 0;

  /// Sorted, with an atom once for each power. The constant monomial has no factors.
  using Factors = absl::InlinedVector<Atom, 4>;

  struct Monomial {
    Factors factors;
    Integer coefficient;

    bool operator==(const Monomial& other) const {
      return coefficient == other.coefficient && std::is_eq(compare(factors, other.factors));
    }
    friend bool operator<(const Monomial& a, const Monomial& b) {
      return a.factors != b.factors ? a.factors < b.factors : a.coefficient < b.coefficient;
    }
  };

  PolynomialOver(uint32_t width, const Integer& constant) : width_(width) {
    if (!constant.is_zero()) append({}, constant);
  }
  PolynomialOver(uint32_t width, const Factors& factors, const Integer& coefficient)
      : width_(width) {
    assert(std::ranges::is_sorted(factors));
    append(factors, coefficient);
  }

  uint32_t width() const { return width_; }
  /// Sorted by their factors, so the constant comes first.
  std::span<const Monomial> monomials() const { return monomials_; }
  size_t size() const { return monomials_.size(); }
  bool is_zero() const { return monomials_.empty(); }
  bool is_constant() const { return is_zero() || monomials_.back().factors.empty(); }
  bool is_atom(Atom atom) const {
    if (size() != 1) return false;
    const auto& [factors, coefficient] = monomials_[0];
    return factors.size() == 1 && factors[0] == atom && coefficient == reduced(1);
  }
  Integer constant() const {
    return !is_zero() && monomials_[0].factors.empty() ? monomials_[0].coefficient : 0;
  }

  /// Zero if no monomial has these factors.
  Integer coefficient(const Factors& factors) const {
    const auto* found = std::ranges::find(monomials_, factors, &Monomial::factors);
    return found == monomials_.end() ? 0 : found->coefficient;
  }

  /// The most factors that one monomial has.
  size_t degree() const {
    size_t most = 0;
    for (const Monomial& monomial : monomials_) most = std::max(most, monomial.factors.size());
    return most;
  }

  /// Adds one monomial.
  void add(const Factors& factors, const Integer& coefficient) {
    assert(std::ranges::is_sorted(factors));
    const auto comes_before = [&](const Monomial& monomial) {
      return std::is_lt(compare(monomial.factors, factors));
    };
    auto* found = std::ranges::partition_point(monomials_, comes_before);
    if (found != monomials_.end() && std::is_eq(compare(found->factors, factors))) {
      found->coefficient = reduced(found->coefficient + coefficient);
      if (found->coefficient.is_zero()) monomials_.erase(found);
      return;
    }

    const ptrdiff_t place = found - monomials_.begin();
    const bool is_appended = append(factors, coefficient);
    if (is_appended)
      std::rotate(monomials_.begin() + place, monomials_.end() - 1, monomials_.end());
  }

  /// Adds `multiple` times `other`, which must be another object. The sum keeps this width.
  void add(const PolynomialOver& other, const Integer& multiple = 1) {
    assert(&other != this);
    for (const Monomial& monomial : other.monomials_) {
      add(monomial.factors, monomial.coefficient * multiple);
    }
  }

  PolynomialOver times(const Integer& multiple) const {
    PolynomialOver result(width_, 0);
    for (const Monomial& monomial : monomials_) {
      result.append(monomial.factors, monomial.coefficient * multiple);
    }
    return result;
  }

  /// Multiplies out `size() * other.size()` pairs of monomials.
  PolynomialOver times(const PolynomialOver& other) const {
    assert(width_ == other.width_);
    PolynomialOver result(width_, 0);
    for (const Monomial& left : monomials_) {
      for (const Monomial& right : other.monomials_) {
        Factors factors(left.factors.size() + right.factors.size());
        std::ranges::merge(left.factors, right.factors, factors.begin());
        result.add(factors, left.coefficient * right.coefficient);
      }
    }
    return result;
  }

  /// The product, unless it would multiply more than `most_pairs` pairs of monomials, or some pair
  /// would give a degree above `highest_degree` or a coefficient beyond 64 bits. Each of the three
  /// grows exponentially when a term is squared again and again.
  std::optional<PolynomialOver> bounded_product(const PolynomialOver& other, size_t most_pairs,
                                                size_t highest_degree) const {
    if (size() * other.size() > most_pairs) return std::nullopt;
    for (const Monomial& left : monomials_) {
      for (const Monomial& right : other.monomials_) {
        if (left.factors.size() + right.factors.size() > highest_degree) return std::nullopt;
        if (!(left.coefficient * right.coefficient).to_int64()) return std::nullopt;
      }
    }
    return times(other);
  }

  /// The bitwise complement, which in two's complement is -p - 1.
  PolynomialOver complement() const {
    PolynomialOver result(width_, -1);
    result.add(*this, -1);
    return result;
  }

  /// The polynomial that gives this one when it is multiplied by `factor`. Empty unless every
  /// monomial has that factor.
  std::optional<PolynomialOver> divided_by(Atom factor) const {
    PolynomialOver result(width_, 0);
    for (const Monomial& monomial : monomials_) {
      const auto* found = std::ranges::find(monomial.factors, factor);
      if (found == monomial.factors.end()) return std::nullopt;
      Factors factors = monomial.factors;
      factors.erase(factors.begin() + (found - monomial.factors.begin()));
      result.add(factors, monomial.coefficient);
    }
    return result;
  }

  /// How many low bits are clear in all coefficients. For zero, this is the width.
  uint32_t trailing_zeros() const {
    assert(width_ != kUnbounded);
    uint64_t count = width_;
    for (const Monomial& monomial : monomials_) {
      count = std::min(count, monomial.coefficient.trailing_zeros());
    }
    return static_cast<uint32_t>(count);
  }

  /// A polynomial that gives this one when it is multiplied by 2^`count`, provided that `count` is
  /// at most `trailing_zeros()`.
  PolynomialOver halved(uint32_t count) const {
    PolynomialOver result(width_, 0);
    for (const Monomial& monomial : monomials_) {
      result.append(monomial.factors, monomial.coefficient >> count);
    }
    return result;
  }

  friend bool operator==(const PolynomialOver&, const PolynomialOver&) = default;
  /// Some fixed order on the polynomials of one width.
  friend bool operator<(const PolynomialOver& a, const PolynomialOver& b) {
    return a.monomials_ < b.monomials_;
  }

 private:
  static std::strong_ordering compare(const Factors& a, const Factors& b) {
    for (size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
      if (a[i] != b[i]) return a[i] <=> b[i];
    }
    return a.size() <=> b.size();
  }

  /// The signed number of this width that is congruent to `coefficient`.
  Integer reduced(const Integer& coefficient) const {
    return width_ == kUnbounded ? coefficient : coefficient.signed_low_bits(width_);
  }

  /// Puts a monomial at the end, unless its coefficient vanishes. Returns whether it did.
  bool append(const Factors& factors, const Integer& coefficient) {
    Integer kept = reduced(coefficient);
    if (kept.is_zero()) return false;
    Monomial& last = monomials_.emplace_back();
    for (const Atom factor : factors) last.factors.push_back(factor);
    last.coefficient = std::move(kept);
    return true;
  }

  uint32_t width_;
  absl::InlinedVector<Monomial, 4> monomials_;
};

}  // namespace rulesmith
