#pragma once

#include "enumerator/prove/search/trial.h"

namespace rulesmith {

/// Makes a counterexample easier to read. `point` must refute the trial's claim, and so does the
/// result. Its values are made smaller until no simple step keeps it a counterexample, or until a
/// fixed amount of work is spent.
Point shrink(Trial& trial, Point point);

}  // namespace rulesmith
