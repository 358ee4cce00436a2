#pragma once

#include <vector>

#include "enumerator/runtime/budget.h"
#include "solver/term/term_store.h"

namespace rulesmith::improve {

/// Small terms that agree with `fragment` on sample points, the smallest first.
/// `terms` should be small, and gains functions, which the results do not call. Throws Stopped.
std::vector<TermId> look_up(TermStore& terms, TermId fragment, uint64_t seed, const Budget& budget);

}  // namespace rulesmith::improve
