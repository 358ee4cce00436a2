#pragma once

#include "solver/rewriter/ext/extender.h"

namespace rulesmith::ext {

/// A sum of products of terms, modulo a power of two. Its coefficients are signed and not zero.
class Polynomial {
 public:
  using Factors = absl::InlinedVector<TermId, 4>;
  struct Monomial {
    Factors factors;  // By id. The constant has none.
    Integer coefficient;
    friend bool operator==(const Monomial&, const Monomial&) = default;
  };

  Polynomial(uint32_t width, const Integer& constant) : Polynomial(width, {}, constant) {}
  Polynomial(uint32_t width, const Factors& factors, const Integer& coefficient) : width_(width) {
    add(factors, coefficient);
  }

  uint32_t width() const { return width_; }
  /// In no order that means anything.
  std::span<const Monomial> monomials() const { return monomials_; }
  Integer coefficient(const Factors& factors) const;
  Integer constant() const { return coefficient({}); }
  bool is_constant() const { return monomials_.empty() || monomials_.back().factors.empty(); }
  size_t degree() const;

  void add(const Factors& factors, const Integer& coefficient);
  void add(const Polynomial& other, const Integer& multiple = 1);
  Polynomial times(const Polynomial& other) const;
  Polynomial times(const Integer& multiple) const;
  /// -p - 1.
  Polynomial complement() const;
  /// Nothing unless each monomial has the factor.
  std::optional<Polynomial> divided_by(TermId factor) const;
  /// How many low bits are clear in all coefficients.
  uint32_t trailing_zeros() const;
  /// A polynomial that gives this one when it is multiplied by 2^`count`.
  Polynomial halved(uint32_t count) const;

  friend bool operator==(const Polynomial&, const Polynomial&) = default;

 private:
  uint32_t width_;
  absl::InlinedVector<Monomial, 2> monomials_;  // By factors.
};

}  // namespace rulesmith::ext
