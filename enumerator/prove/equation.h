#pragma once

#include <utility>

#include "solver/term/term_store.h"

namespace rulesmith {

/// Two terms of one sort, which are held to be equal. It is small, so that millions can be kept and
/// looked up. `make_claim` turns one into a question for the prover.
struct Equation {
  TermId lhs;
  TermId rhs;

  friend bool operator==(Equation, Equation) = default;
  template <class Hash>
  friend Hash AbslHashValue(Hash hash, Equation equation) {
    return Hash::combine(std::move(hash), equation.lhs, equation.rhs);
  }
};

}  // namespace rulesmith
