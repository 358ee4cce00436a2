#pragma once

#include <vector>

#include "enumerator/prove/equation.h"
#include "solver/eval/evaluator.h"

// The question that every command ends in. decide.h answers it.

namespace rulesmith {

/// For all values of `variables` that meet `condition`, `lhs` and `rhs` have the same value.
/// An open result, such as that of a division by zero, is an unknown function of the arguments.
/// The claim is about all such functions.
struct Claim {
  /// The variables of `lhs`, `rhs` and `condition`, in the order in which they first occur there.
  std::vector<TermId> variables;
  TermId condition;
  TermId lhs;
  TermId rhs;

  Equation sides() const { return {lhs, rhs}; }
  friend bool operator==(const Claim&, const Claim&) = default;
};

Claim make_claim(TermStore& terms, Equation sides, TermId condition);
/// A claim whose condition is true.
Claim make_claim(TermStore& terms, Equation sides);

bool is_unconditional(const TermStore& terms, const Claim& claim);

/// The operands of the nested `and`s of `condition`. There are none if it is kNoTerm.
TermList conjuncts_of(const TermStore& terms, TermId condition);

/// The formula whose models are the counterexamples to `claim`.
TermId counterexample_formula(TermStore& terms, const Claim& claim);

/// An equation that holds exactly if `claim` does, for methods that know nothing of conditions.
/// Under a condition c, it is `(ite c lhs rhs) = rhs`.
Equation as_equation(TermStore& terms, const Claim& claim);

/// Few solvers compare regular expressions, but all can look for a word that tells two apart. So a
/// claim that two expressions are equal becomes the claim that a new string variable is in both or
/// in neither. That variable is the first of the new claim. Any other claim stays as it is.
Claim as_memberships(TermStore& terms, const Claim& claim);

/// All that the sides and the condition of a claim depend on.
struct Point {
  /// A value for each of the claim's variables, in their order.
  std::vector<Value> values;
  OpenResults open_results;
};

}  // namespace rulesmith
