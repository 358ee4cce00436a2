#pragma once

#include "solver/smt/quantifiers/completion.h"

namespace rulesmith::quantifiers {

/// What came of looking for a counterexample to a quantifier.
struct Refutation {
  /// Unsat if there is none.
  Answer answer;
  /// Instances that rule it out, the most general first.
  std::vector<Binding> bindings{};
  bool is_out_of_steps = false;
};

/// Where a search stands among those that check one another's quantifiers.
struct Nesting {
  size_t depth = 0;
  /// The count of the meter at which it gives up.
  uint64_t deadline = UINT64_MAX;
  /// Equalities that fix the closed terms of the outermost quantifier.
  std::vector<TermId> pins{};
};

/// Model-based instantiation: whether `quantifier` holds in the completed model.
Refutation check_in_model(Context& context, Situation& situation, Completion& completion,
                          const Quantifier& quantifier, Nesting nesting);

/// Whether the instances so far say all that `quantifier` does, for any values but the pinned ones.
Refutation check_instances(Context& context, const Quantifier& quantifier, Nesting nesting);

/// Whether `quantifier` has variables of arithmetic alone, and no function on them.
bool is_arithmetic(Context& context, const Quantifier& quantifier);

}  // namespace rulesmith::quantifiers
