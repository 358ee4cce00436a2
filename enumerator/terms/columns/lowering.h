#pragma once

#include "solver/term/term_store.h"

namespace rulesmith {

/// An equal term that uses, as far as possible, only the few operators that have kernels. It has no
/// calls of defined functions, and each variadic operator in it has two arguments.
TermId lower_for_kernels(TermStore& terms, TermId term);

}  // namespace rulesmith
