#pragma once

#include "solver/term/term_store.h"

// How to read a formula that is in the normal form of `std`.

namespace rulesmith::ext {

/// Whether `term` is a formula that is built from other formulas.
bool is_connective(const TermStore& terms, TermId term);

/// Whether `term` is any other formula: a Boolean variable or constant, a comparison, and so on.
inline bool is_atom(const TermStore& terms, TermId term) {
  return terms.sort(term) == Sort::boolean() && !is_connective(terms, term);
}

/// `formula` without the negation at its root, if it has one.
inline TermId without_negation(const TermStore& terms, TermId formula) {
  return terms.op(formula) == Op::Not ? terms.argument(formula, 0) : formula;
}

}  // namespace rulesmith::ext
