#pragma once

#include "enumerator/prove/search/claim_evaluator.h"

namespace rulesmith {

/// Makes a counterexample easier to read. `point` must refute the evaluator's claim, and so does
/// the result. The values are made smaller until no simple step leaves a counterexample, or until a
/// fixed amount of work is spent.
Point shrink(ClaimEvaluator& evaluator, Point point);

}  // namespace rulesmith
