#pragma once

#include "solver/eval/model.h"
#include "solver/rewriter/normaliser.h"
#include "solver/smt/encoder.h"
#include "solver/smt/expansions.h"

namespace rulesmith {

/// Rewrites assertions, and removes the variables that their equalities define.
///
/// Only a variable that the encoder has not seen can go. So earlier assertions never have to be
/// revisited, and a `pop` just forgets the definitions made since.
class Preprocessor {
 public:
  Preprocessor(TheoryContext& context, const Encoder& encoder, const SolverOptions& options);

  /// Formulas in normal form that, with the definitions they leave here, say what `assertions` do.
  std::vector<TermId> simplify(Terms assertions);
  /// The normal form of `term` under the definitions.
  TermId apply(TermId term);

  size_t mark() const { return defined_.size(); }
  void undo_to(size_t mark);
  /// Gives the removed variables their values.
  void complete(Model& model) const;

 private:
  std::vector<TermId> conjuncts(Terms formulas);
  void solve(TermId conjunct);
  void solve_linear(TermId sum, TermId constant);
  bool define(TermId variable, TermId value);
  bool can_define(TermId term) const;
  void settle_definitions(size_t first);
  TermId unfold(TermId term, absl::flat_hash_set<TermId>& unfolding);
  TermId rebuild(TermId term);

  TheoryContext& context_;
  TermStore& terms_;
  const Encoder& encoder_;
  Normaliser normaliser_;
  Expansions expansions_{normaliser_};
  std::vector<TermId> defined_;  // A definition mentions no variable that comes before it here.
  absl::flat_hash_map<TermId, TermId> definitions_;
  TermMap<TermId> images_;
};

}  // namespace rulesmith
