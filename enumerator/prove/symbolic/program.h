#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include <absl/container/inlined_vector.h>

#include "enumerator/prove/claim.h"

namespace rulesmith {

/// The subterms of a claim, in the order in which a symbolic execution gives them values. No
/// variadic operator has more than two arguments.
struct SymbolicProgram {
  struct Instruction {
    TermId term;
    /// The places of earlier instructions. There are none if the term is a constant, or is to be
    /// taken as an unknown. That only adds points, so it is sound for any term.
    absl::InlinedVector<size_t, 3> arguments;
  };

  /// The terms that are not taken as unknowns are those with a connective or one of `operators`,
  /// whose arguments are formulas or of `sorts`. Throws TooLarge.
  SymbolicProgram(TermStore& store, const Claim& claim, std::span<const Op> operators,
                  std::span<const Sort> sorts);

  /// Whether a counterexample is ruled out if the instruction at `place` has this truth value.
  bool rules_out(size_t place, bool truth) const { return place == (truth ? goal : condition); }

  const TermStore& terms;
  std::vector<Instruction> instructions;
  size_t condition;  // The place of the claim's condition.
  size_t goal;       // The place of the equation between its sides.
};

}  // namespace rulesmith
