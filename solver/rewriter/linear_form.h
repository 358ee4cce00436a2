#pragma once

#include "solver/rewriter/normaliser.h"

namespace rulesmith {

/// A constant plus a sum of multiples of atoms, over Int, Real or a bit-vector sort. As a term it
/// is a sorted sum of `atom`, `(- atom)` and `(* coefficient atom)`. A product of several factors
/// is an atom: multiplying it out is not linear, and may be exponential.
class LinearForm {
 public:
  struct Summand {
    TermId atom;
    Rational coefficient;
  };

  LinearForm(Normaliser& normaliser, Sort sort);
  /// The normal form of a negation, sum, difference or product, in any of the sorts.
  static TermId normalise(Normaliser& normaliser, Op op, Terms arguments);

  /// Adds `factor` times `term`, which is in normal form.
  void add(TermId term, const Rational& factor);
  /// Sorts the summands, joins those of one atom, and drops those that vanish.
  void collect();
  void scale(const Rational& factor);
  TermId to_term();

  std::span<const Summand> summands() const { return summands_; }
  const Rational& constant() const { return constant_; }
  Rational take_constant() { return std::exchange(constant_, 0); }

 private:
  struct Operators {
    Op negate, add, multiply;
  };

  Summand split(TermId term) const;
  void add_product(Terms factors);
  Rational wrapped(const Rational& number) const;

  Normaliser& normaliser_;
  TermStore& terms_;
  Sort sort_;
  Operators operators_;
  Rational constant_;
  absl::InlinedVector<Summand, 6> summands_;
};

}  // namespace rulesmith
