#pragma once

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/normaliser.h"

namespace rulesmith {

/// Finds the terms that are better stated another way. That may make a formula larger, so it is no
/// job for the rewriter.
class Expansions {
 public:
  explicit Expansions(Normaliser& normaliser)
      : normaliser_(normaliser), terms_(normaliser.terms()) {}

  /// An equal term, whose parts may expand in turn, or kNoTerm. Both are in normal form.
  TermId expand(TermId term);

 private:
  TermId lift_choice(Op op, TermId choice, TermId constant);
  TermId lift_bit(TermId bit);
  TermId lift_common_summands(TermId choice);
  TermId is_set(TermId bit);
  bool is_choice_of_constants(TermId term);

  Normaliser& normaliser_;
  TermStore& terms_;
  absl::flat_hash_map<TermId, bool> choices_;
};

}  // namespace rulesmith
