#pragma once

#include <string>

#include "enumerator/prove/strategies.h"
#include "solver/term/rewrite_rule.h"

// Proves all instances of a rule at once. A few generic claims imply them:
//
//   list_cases.h      each list is one operand or none;
//   sort_inference.h  each gradual sort is the most general one that fits;
//   generic_claim.h   each width and index is an unknown,
//   finite_sizes.h    or else one of a few numbers.
//
// `decide` gets those claims like any other.

namespace rulesmith {

struct GenericProof {
  bool is_proved = false;
  /// Whether all that is missing is a reading of mixed_numbers.h, which no instance shows.
  bool lacks_reals = false;
  /// If it is proved: the argument, as in "by the solver, for every list length".
  /// If not: what the proof was to cover, as in "other widths".
  std::string text;
};

/// A rule that has no instance is proved too. Each claim gets `effort`. Throws Stopped.
GenericProof prove_all_instances(const RewriteRule& rule, const CheckEffort& effort,
                                 const Budget& budget);

}  // namespace rulesmith
