#pragma once

#include "solver/smt/lazy_circuits.h"
#include "solver/theory/nonlinear/nonlinear.h"
#include "solver/theory/strings/strings.h"

namespace rulesmith {

/// The strategy that strings, nonlinear arithmetic and lazy circuits share.
/// solver/theory/extension.h says what each of them adds.
class Extensions final : public Abstraction {
 public:
  Extensions(TheoryContext& shared, Encoder& encoder, Egraph& egraph, Arithmetic& arithmetic,
             const SolverOptions& options);

  /// Whether the term needs one of the extensions.
  static bool is_needed_for(const Encoder& encoder, const TermStore& terms, TermId term);

  /// Shows the theories the terms that have been encoded since the last call.
  void catch_up();
  /// On a full assignment, the base procedures. Returns whether every term then has a value.
  bool check();
  /// After `check`, whatever it returned: context-dependent simplification.
  void simplify();
  /// Model-based refinement. The terms within the formulas that the model falsifies come first.
  void refine(Terms falsified);

  /// To be assumed: that the sizes are within the present bound. Small models are thus tried first.
  std::optional<Literal> size_guard() const { return guard_; }
  /// When there is no model within the bound.
  void raise_bound();

  bool knows(TermId term) const override { return encoder_.knows(term); }
  Value value(TermId term) const override;
  void keep_small(TermId size) override;

 private:
  struct Purified {
    TermId term;
    Extension* owner;
  };

  Rational sum_value(TermId term) const;
  bool is_basic(TermId term, TermId original);
  bool is_wrong(TermId term) const;
  void bound(TermId size);

  Encoder& encoder_;
  Arithmetic& arithmetic_;
  const SolverOptions& options_;
  Strings strings_;
  Nonlinear nonlinear_;
  LazyCircuits circuits_{*this, encoder_};
  std::array<Extension*, 3> theories_{&strings_, &nonlinear_, &circuits_};
  size_t shown_ = 0;
  std::vector<Purified> purified_;
  absl::flat_hash_set<std::pair<TermId, TermId>> simplified_;

  std::vector<TermId> sizes_;
  int64_t bound_ = 4;
  std::optional<Literal> guard_;
};

}  // namespace rulesmith
