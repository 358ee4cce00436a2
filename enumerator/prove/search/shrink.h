#pragma once

#include "enumerator/prove/search/trial.h"

namespace rulesmith {

/// A point that refutes the claim as `point` does, and from which no simple step leads to a smaller
/// one that does.
Point shrink(Trial& trial, Point point);

}  // namespace rulesmith
