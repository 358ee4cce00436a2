#pragma once

#include <cstdint>
#include <vector>

#include "solver/smt/quantifiers/completion.h"

// Looks for a counterexample to a quantifier with a nested Instantiator, and turns the
// counterexample into instances.

namespace rulesmith::quantifiers {

/// The result of looking for a counterexample to a quantifier.
struct QuantifierCheck {
  /// Sat if a counterexample was found, and Unsat if there is none.
  Answer answer;
  /// Bindings whose instances rule the counterexample out, with the most general first.
  std::vector<Binding> bindings{};
  bool is_out_of_steps = false;
};

/// The position of an Instantiator among those that check one another's quantifiers.
struct Nesting {
  /// Zero for the outermost Instantiator.
  size_t depth = 0;
  /// The count of the meter at which the Instantiator gives up.
  uint64_t deadline = UINT64_MAX;
  /// Equalities that give the free variables and calls of the quantifier that is being checked
  /// their values in the model. The Instantiator asserts them.
  std::vector<TermId> fixed_values{};
};

/// Model-based instantiation: looks for values at which the body of `quantifier` is false in the
/// completed model. `nesting.fixed_values` is ignored, since the model gives the fixed values.
QuantifierCheck check_in_model(Context& context, Relevancy& relevancy, Completion& completion,
                               const Quantifier& quantifier, Nesting nesting);

/// Looks for values at which the instances so far hold and the body of `quantifier` is false. Only
/// the terms in `nesting.fixed_values` are fixed. Unsat means that the instances imply the
/// quantifier.
QuantifierCheck check_instances(Context& context, const Quantifier& quantifier, Nesting nesting);

/// Whether every subterm of `quantifier` with a bound variable is a number or a formula, and is
/// neither a call nor a read of an array.
bool is_arithmetic(Context& context, const Quantifier& quantifier);

}  // namespace rulesmith::quantifiers
