#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/linear_form.h"
#include "solver/theory/nonlinear/equations.h"

namespace rulesmith {

/// Nonlinear arithmetic by incremental linearisation. Products of unknowns, division by an unknown,
/// and the operators on powers of two are extension terms over linear arithmetic. Linear lemmas are
/// added until each such term has the value that its operator gives.
///
/// The procedure is not complete. Over the reals it finds only rational models, and it gives up
/// where the lemmas would need ever longer numbers.
class Nonlinear final : public Extension {
 public:
  Nonlinear(Abstraction& base, const Arithmetic& arithmetic)
      : base_(base), builder_(base.builder), terms_(base.terms), arithmetic_(arithmetic) {}

  /// Whether `term` is an extension term of this class.
  static bool owns(const TermStore& terms, TermId term);

  bool add(TermId term) override;
  void derive_substitution() override { equations_.emplace(base_, arithmetic_); }
  TermId substitute(TermId term, Reason& reason) override;
  void reduce(TermId term) override;
  void refine(Terms wrong) override;

 private:
  /// `product` stands for `factor` times some modulus.
  struct Multiple {
    Expression factor;
    Expression product;
    Rational factor_value;
    /// The value of `product` divided by that of the modulus. It should be `factor_value`.
    Rational ratio;
  };

  /// `sign` times `summand` is a summand of `dividend`, which is divided by `divisor`.
  struct Dividend {
    TermId dividend;
    TermId divisor;
    TermId summand;
    Rational sign;
  };

  // nonlinear.cpp
  void add_product(TermId product);
  void reduce_division(TermId term);
  TermId multiplied_out(Terms factors);
  Expression whole_part(TermId dividend, TermId divisor);
  LinearForm linear_form(TermId term);
  void refine_products(Terms products);
  void guess_factors();

  // product_lemmas.cpp. Each `learn_` function looks for a lemma that the current values violate.
  // `learn_tangent_plane` reduces a product instead if it cannot be split into known factors.
  void learn_sign(TermId product);
  void learn_magnitudes(TermId product);
  void learn_magnitude_order(TermId small, TermId large);
  void learn_multiples(TermId product);
  void learn_differences(TermId product);
  void learn_square_of_difference(TermId product);
  void learn_tangent_plane(TermId product);
  bool learn_sign_rule_if_violated(Inference inference, const Expression& a, const Expression& b,
                                   const Expression& product);

  // factor_lemmas.cpp
  void add_dividend(TermId division);
  void learn_definitions_of_factors();
  bool learn_case(TermId product);
  void learn_division_in(TermId product);
  void learn_replacement(TermId product, size_t position, TermId replacement, const Reason& reason);
  TermList cases_of(TermId factor);
  TermId current_case(TermId factor);

  // divisor_lemmas.cpp
  void add_divisor(TermId divisor);
  void learn_cancellation(TermId division);
  TermId expose_multiples(TermId term, TermId divisor, Reason& reason);
  TermId cofactor_of(TermId product, TermId part);
  std::vector<Multiple> multiples_of(TermId modulus);
  void learn_sums_of_multiples(TermId modulus);

  std::pair<TermId, TermId> split_in_two(TermId product);
  /// `sum` times `factor`, multiplied out. Empty if the result has a product that the base solvers
  /// have not seen.
  std::optional<Expression> known_product(TermId sum, TermId factor);

  Abstraction& base_;
  ext::ExtRewriter& builder_;
  TermStore& terms_;
  const Arithmetic& arithmetic_;
  std::optional<SolvedEquations> equations_;
  std::vector<TermId> products_;
  /// For each summand, the comparisons of the problem in which it occurs.
  absl::flat_hash_map<TermId, std::vector<TermId>> comparisons_;
  /// For a term, the dividends whose division defines it where it is a factor.
  absl::flat_hash_map<TermId, std::vector<Dividend>> dividends_with_;
  TermList moduli_;      // The unknowns that integers are divided by, and their factors.
  uint64_t rounds_ = 0;  // The number of calls of `refine`.
};

/// A close approximation of `number`: the last convergent of its continued fraction whose
/// denominator is at most `limit`.
Rational nearby_fraction(const Rational& number, const Integer& limit);

}  // namespace rulesmith
