#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "solver/smt/lazy_circuits.h"
#include "solver/theory/floats/conversions.h"
#include "solver/theory/nonlinear/nonlinear.h"
#include "solver/theory/strings/strings.h"

namespace rulesmith {

/// Drives the theories with hard operators: strings, nonlinear arithmetic, lazy circuits and the
/// conversions between floats and Reals. The base solvers take a term with such an operator, an
/// extension term, for a variable. On each full assignment the engine calls `check`. Unless the
/// values then satisfy every formula, it calls `simplify`, and then `refine` if every term has a
/// value and there is no lemma yet. solver/theory/extension.h says what each theory contributes.
class Extensions final : public Abstraction {
 public:
  Extensions(TheoryContext& shared, Encoder& encoder, Egraph& egraph, Arithmetic& arithmetic,
             const SolverOptions& options);

  /// Whether the term needs one of the extensions.
  static bool is_needed_for(const Encoder& encoder, const TermStore& terms, TermId term);

  /// Shows the theories the terms that have been encoded since the last call.
  void add_new_terms();
  /// On a full assignment, runs each theory's base procedure. Returns whether every term then has a
  /// value and no lemma is deferred.
  bool check();
  /// Context-dependent simplification: learns the equalities of extension terms that the rewriter
  /// finds under the current assignment. Follows `check`, whatever that returned.
  void simplify();
  /// Model-based refinement: learns lemmas against the wrong values of extension terms. Terms
  /// inside the `falsified` formulas are refined first, and the others only if that gives no lemma.
  void refine(Terms falsified);

  /// A literal to assume, which says that the terms given to `keep_small` are within the current
  /// bound. Small models are thus tried first. Empty if nothing is bounded.
  std::optional<Literal> size_guard() const { return guard_; }
  /// Replaces the size guard after it has been refuted: by one for a larger bound, or at last by
  /// none.
  void raise_bound();

  bool is_encoded(TermId term) const override { return encoder_.is_encoded(term); }
  Value value(TermId term) const override;
  void keep_small(TermId size) override;

 private:
  /// An extension term, and the theory that it belongs to.
  struct Purified {
    TermId term;
    Extension* owner;
  };

  Rational sum_value(TermId term) const;
  bool is_simpler(TermId term, TermId original);
  bool is_wrong(TermId term) const;
  void assert_bound(TermId size);

  Encoder& encoder_;
  Arithmetic& arithmetic_;
  const SolverOptions& options_;
  Strings strings_;
  Nonlinear nonlinear_;
  LazyCircuits circuits_{*this, encoder_};
  FloatConversions conversions_{*this};
  std::array<Extension*, 4> theories_{&strings_, &nonlinear_, &circuits_, &conversions_};
  size_t terms_added_ = 0;  // How many of the encoder's terms the theories have seen.
  std::vector<Purified> purified_;
  /// The pairs of terms whose equality `simplify` has learnt.
  absl::flat_hash_set<std::pair<TermId, TermId>> simplified_;

  std::vector<TermId> sizes_;  // The terms given to `keep_small`.
  int64_t bound_ = 4;          // On their absolute values.
  std::optional<Literal> guard_;
};

}  // namespace rulesmith
