#pragma once

#include "enumerator/prove/search/trial.h"
#include "solver/smt/solver.h"

namespace rulesmith {

/// Whether some point makes all of `formulas` true, by a solver that holds no pattern rule: one
/// that did could not vouch for that rule. For Sat, `point` gets the values of the trial's
/// variables. The steps that it took are added to `steps`.
Answer ask_solver(TermStore& terms, Terms formulas, const SolveLimits& limits, const Trial& trial,
                  Point& point, uint64_t& steps);

}  // namespace rulesmith
