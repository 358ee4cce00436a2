#pragma once

#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/eval/model.h"
#include "solver/rewriter/normaliser.h"
#include "solver/smt/encoder.h"
#include "solver/smt/expansions.h"
#include "solver/term/term_map.h"

namespace rulesmith {

/// Rewrites assertions, and removes the variables that their equalities define.
///
/// Only a variable that the encoder has not seen can be removed. So earlier assertions never have
/// to be revisited, and a `pop` just forgets the definitions that were made since its `push`.
class Preprocessor {
 public:
  Preprocessor(TheoryContext& context, const Encoder& encoder, const SolverOptions& options);

  /// Returns formulas in normal form, and records a definition for each variable that it removes.
  /// The formulas and the definitions together are equivalent to `assertions`.
  std::vector<TermId> simplify(Terms assertions);
  /// The normal form of `term` under the definitions.
  TermId apply(TermId term);

  /// The number of definitions.
  size_t mark() const { return defined_.size(); }
  /// Forgets all but the first `mark` definitions.
  void undo_to(size_t mark);
  /// Gives each removed variable the value that its definition has in `model`.
  void complete(Model& model) const;

 private:
  std::vector<TermId> conjuncts(Terms formulas);
  void solve(TermId conjunct);
  void solve_linear(TermId sum, TermId constant);
  void take_apart(TermId record);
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
  /// The removed variables. A definition mentions no variable that comes earlier in this list.
  std::vector<TermId> defined_;
  absl::flat_hash_map<TermId, TermId> definitions_;
  /// The results of `apply` under the current definitions.
  TermMap<TermId> images_;
  /// The terms with a single constructor that `apply` has seen a selector on.
  std::vector<TermId> records_;
};

}  // namespace rulesmith
