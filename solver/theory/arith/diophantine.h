#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/sat/meter.h"
#include "solver/theory/arith/linear.h"

// Proofs that a system of linear equations has no integer solution.

namespace rulesmith {

/// Takes the equations which say that each of `sums` has the value that it has at `point`. Looks
/// for a combination of the integer variables, with integer coefficients, that these equations
/// force to have a fractional value. For example, 2x + 2y = 1 forces x + y = 1/2. Such a
/// combination proves that the equations have no integer solution.
///
/// `point` and `is_integer` are indexed by variable. The equations are used in order, so the proof
/// rests on as short a prefix of them as possible. Returns nothing if there is no proof, or if the
/// coefficients grow too large.
std::optional<LinearSum> find_fractional_combination(std::vector<LinearSum> sums,
                                                     std::span<const DeltaRational> point,
                                                     const std::vector<bool>& is_integer,
                                                     Meter& meter);

}  // namespace rulesmith
