#pragma once

#include "solver/theory/nonlinear/equations.h"

namespace rulesmith {

/// Products of unknowns, and division by an unknown, over the solver for linear arithmetic.
///
/// It is not complete. Over the reals it finds only rational models, and gives up where the lemmas
/// would need ever longer numbers.
class Nonlinear final : public Extension {
 public:
  Nonlinear(Abstraction& base, const Arithmetic& arithmetic)
      : base_(base), x_(base.x), terms_(base.terms), arithmetic_(arithmetic) {}

  /// Whether it would take the term for one of its own.
  static bool owns(const TermStore& terms, TermId term);

  bool add(TermId term) override;
  void derive_substitution() override { equations_.emplace(base_, arithmetic_); }
  TermId substitute(TermId term, Reason& reason) override;
  void reduce(TermId term) override;
  void refine(Terms wrong) override;

 private:
  // nonlinear.cpp
  void add_product(TermId product);
  void reduce_division(TermId term);
  TermId multiplied_out(Terms factors);
  void guess_factors();

  // product_lemmas.cpp. Each learns only what the present values violate.
  void learn_sign(TermId product);
  void learn_magnitudes(TermId product);
  void learn_if_dominated(TermId small, TermId large);
  void learn_multiples(TermId product);
  void learn_differences(TermId product);
  void learn_square_of_difference(TermId product);
  void learn_tangent_plane(TermId product);
  bool learn_if_violated(Inference inference, const Expression& a, const Expression& b,
                         const Expression& product);
  std::pair<TermId, TermId> halves_of(TermId product);
  /// Nothing if it would need a product that the problem does not have.
  std::optional<Expression> times(TermId sum, TermId factor);

  Abstraction& base_;
  ext::Extender& x_;
  TermStore& terms_;
  const Arithmetic& arithmetic_;
  std::optional<Equations> equations_;
  std::vector<TermId> products_;
  /// The comparisons of the problem, by each of their summands.
  absl::flat_hash_map<TermId, std::vector<TermId>> atoms_;
  uint64_t rounds_ = 0;
};

/// The last convergent of the continued fraction of `number` whose denominator is within the limit.
Rational nearby_fraction(const Rational& number, const Integer& limit);

}  // namespace rulesmith
