#pragma once

#include <optional>
#include <span>

#include "solver/sat/meter.h"
#include "solver/theory/arith/linear.h"

namespace rulesmith {

/// Given sums that each must keep the value that it has at `point`, looks for a proof that no whole
/// point does: a whole combination of the variables whose value they force, and which is a
/// fraction. Earlier sums are tried on their own first. Gives up if the numbers grow large.
std::optional<Linear> find_fractional_combination(std::span<const Linear> sums,
                                                  std::span<const Rational> point, Meter& meter);

}  // namespace rulesmith
