#pragma once

#include "solver/term/term_store.h"

// The operators beyond SMT-LIB 2.6 that those within it can define.

namespace rulesmith {

/// What `op`, of Theory::Derived, means on `arguments`.
TermId define_derived(TermStore& terms, Op op, Terms arguments, MakeTerm make);

/// `term` without defined functions and derived operators, for other solvers to read.
TermId to_standard(TermStore& terms, TermId term);

}  // namespace rulesmith
