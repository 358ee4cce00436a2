#pragma once

#include "solver/term/term_store.h"

// The one table of operators that other operators can define, as `bvugt` is `bvult` with its
// arguments swapped. Each user decides which of the definitions to expand:
//
//   - the rewriter, and so the solver, expands every operator of Theory::Derived;
//   - `to_portable` expands the operators that Z3 lacks;
//   - `lower_for_kernels` expands the operators whose definitions run on the enumerator's kernels.

namespace rulesmith {

/// A term that equals `head` applied to `arguments` and has simpler operators, or kNoTerm if the
/// application is primitive. An operator of Theory::Derived is never primitive.
///
/// A variadic operator on more than two arguments is defined by its binary applications. Every
/// application in the definition is built by `make`, which may simplify it or expand it in turn.
/// The definitions have no cycle.
TermId define_derived(TermStore& terms, Operator head, Terms arguments, MakeTerm make);

/// The definition of `((_ divisible divisor) number)`. The divisor is positive, and may be too
/// large for the index of an Operator.
TermId define_divisible(TermStore& terms, TermId number, const Integer& divisor, MakeTerm make);

/// `term` without defined functions and operators of Theory::Derived, for other solvers to read.
TermId to_standard(TermStore& terms, TermId term);

}  // namespace rulesmith
