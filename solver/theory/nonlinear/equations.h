#pragma once

#include "solver/theory/arith/arithmetic.h"
#include "solver/theory/extension.h"

namespace rulesmith {

/// The linear equations that the present bounds state, solved by Gaussian elimination.
class Equations {
 public:
  Equations(Abstraction& base, const Arithmetic& arithmetic);

  /// What `term` is in terms that no equation was solved for, as far as that is of its own sort.
  TermId image(TermId term, Reason& reason);

 private:
  using Equation = Arithmetic::Equation;

  void add(Equation equation);

  Abstraction& base_;
  std::map<TermId, Equation> solved_;  // Each has the coefficient one for its term.
};

}  // namespace rulesmith
