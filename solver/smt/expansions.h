#pragma once

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/normaliser.h"

namespace rulesmith {

/// Restates terms in forms that are easier to solve, mostly by lifting Boolean structure out of
/// arithmetic and bit-vectors. That may make a formula larger, so the rewriter does not do it.
class Expansions {
 public:
  explicit Expansions(Normaliser& normaliser)
      : normaliser_(normaliser), terms_(normaliser.terms()) {}

  /// A term that equals `term`, or kNoTerm if no expansion applies. Both terms are in normal form.
  /// Subterms of the result may have expansions of their own.
  TermId expand(TermId term);

 private:
  TermId lift_choice(Op op, TermId choice, TermId constant);
  TermId lift_bit(TermId bit);
  TermId lift_common_summands(TermId choice);
  TermId is_set(TermId bit);
  bool is_choice_of_constants(TermId term);

  Normaliser& normaliser_;
  TermStore& terms_;
  /// The results of `is_choice_of_constants`.
  absl::flat_hash_map<TermId, bool> choices_;
};

}  // namespace rulesmith
