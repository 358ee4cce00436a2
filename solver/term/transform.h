#pragma once

#include <absl/functional/function_ref.h>

#include "solver/term/term_store.h"

namespace rulesmith {

/// `term` with each of `from` replaced by the term at the same place in `to`.
TermId substitute(TermStore& terms, TermId term, Terms from, Terms to);

/// The body of the function that `head` calls, on `arguments`. kNoTerm unless it calls a defined
/// one.
TermId unfold_call(TermStore& terms, Operator head, Terms arguments);

/// `term` in another store, which has the same variables and functions.
TermId copy_term(const TermStore& from, TermId term, TermStore& to);

/// The variables of `roots`, in the order in which they first occur.
std::vector<TermId> variables_of(const TermStore& terms, Terms roots);

/// `term` with the calls of defined functions replaced by their bodies.
TermId inline_definitions(TermStore& terms, TermId term);

/// Adds a defined function and returns the operator that calls it.
Operator define_function(TermStore& terms, std::string name, Terms parameters, TermId body);

/// What SMT-LIB means by `op` with more than two arguments. `make` is asked for `op` on two, and
/// for the conjunction of a chain.
TermId split_into_binary(Op op, Terms arguments, absl::FunctionRef<TermId(Op, Terms)> make);

}  // namespace rulesmith
