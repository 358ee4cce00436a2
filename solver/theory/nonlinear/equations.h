#pragma once

#include <map>

#include "solver/theory/arith/arithmetic.h"
#include "solver/theory/extension.h"

namespace rulesmith {

/// The linear equations that the current bounds state, solved by Gaussian elimination. They are the
/// substitution with which Nonlinear simplifies its terms: under x = y + 1, x * z is y * z + z.
class SolvedEquations {
 public:
  SolvedEquations(Abstraction& base, const Arithmetic& arithmetic);

  /// If an equation was solved for `term`, returns the other side, and adds the equation's premises
  /// to `reason`. Returns `term` itself if there is no such equation, or if the other side cannot
  /// be written in the sort of `term`.
  TermId solution_for(TermId term, Reason& reason);

 private:
  using Equation = Arithmetic::Equation;

  void add(Equation equation);

  Abstraction& base_;
  /// By the term that each equation is solved for. That term has the coefficient one there, and
  /// occurs in no other equation.
  std::map<TermId, Equation> solved_;
};

}  // namespace rulesmith
