#pragma once

#include <span>
#include <utility>

#include "solver/rewriter/normaliser.h"

namespace rulesmith {

/// A constant plus a sum of multiples of atoms, over Int, Real or a bit-vector sort. As a term it
/// is a sorted sum of `atom`, `(- atom)` and `(* coefficient atom)`. A product of several factors
/// is an atom: multiplying it out is not linear, and may be exponential.
///
/// All the terms that it is given must be in normal form.
class LinearForm {
 public:
  struct Summand {
    TermId atom;
    Rational coefficient;
  };

  /// Zero.
  LinearForm(Normaliser& normaliser, Sort sort);
  /// `left` - `right`, collected.
  static LinearForm of_difference(Normaliser& normaliser, TermId left, TermId right);
  /// The normal form of a negation, sum, difference or product.
  static TermId normalise(Normaliser& normaliser, Op op, Terms arguments);

  /// Adds `factor` times `term`. An atom may then be among the summands twice, until `collect`.
  void add(TermId term, const Rational& factor);
  /// Sorts the summands, joins those of one atom, and drops those that vanish.
  void collect();
  void scale(const Rational& factor);
  /// The term is in normal form if the summands have been collected.
  TermId to_term();

  std::span<const Summand> summands() const { return summands_; }
  const Rational& constant() const { return constant_; }
  /// Returns the constant, and leaves zero in its place.
  Rational take_constant() { return std::exchange(constant_, 0); }

 private:
  /// The operators for numbers, or for bit-vectors.
  struct Operators {
    Op negate;
    Op add;
    Op multiply;
  };

  Summand as_summand(TermId term) const;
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
