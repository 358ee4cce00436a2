#pragma once

#include <string>
#include <vector>

#include "solver/term/term_store.h"

// Terms for other solvers to read. Z3 has the fewest of our operators, so a term that Z3 reads
// counts as portable.

namespace rulesmith {

/// Whether Z3 has every operator that occurs anywhere in the store.
bool has_only_portable_operators(const TermStore& terms);

/// A term of the same meaning without defined functions, and without the operators that Z3 lacks,
/// except those that only recursion can define.
TermId to_portable(TermStore& terms, TermId term);

/// The `define-fun` command of a defined function. If it needs an operator that `to_portable`
/// replaces, its body is the one that `to_portable` gives.
std::string portable_definition(TermStore& terms, Operator call);

/// A `define-fun-rec` command for each operator in `roots` that only recursion can define. The
/// function has the operator's own name, so a solver that has the operator refuses the command.
std::vector<std::string> recursive_definitions(const TermStore& terms, Terms roots);

/// `term` with calls in place of the operators that only recursion can define. The functions have
/// names of their own, so any solver reads them. The commands that define the functions are
/// appended to `definitions`, and may use the variables of `term`. The calls are only for printing,
/// since the store does not know what they mean.
TermId with_recursive_calls(TermStore& terms, TermId term, std::string& definitions);

}  // namespace rulesmith
