#pragma once

#include "solver/term/term_store.h"

namespace rulesmith {

/// An equal term in the few operators that have kernels, as far as there is one. It has no calls,
/// and no operator in it takes extra arguments.
TermId lower_for_kernels(TermStore& terms, TermId term);

}  // namespace rulesmith
