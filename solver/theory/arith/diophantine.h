#pragma once

#include <optional>
#include <span>

#include "solver/sat/meter.h"
#include "solver/theory/arith/linear.h"

namespace rulesmith {

/// Given sums that each must keep the value that it has at `point`, looks for a proof that no point
/// does where the variables marked in `is_integer` are whole: a whole combination of those whose
/// value the sums force, and which is a fraction. Earlier sums are tried on their own first. Gives
/// up if the numbers grow large.
std::optional<Linear> find_fractional_combination(std::vector<Linear> sums,
                                                  std::span<const DeltaRational> point,
                                                  const std::vector<bool>& is_integer,
                                                  Meter& meter);

}  // namespace rulesmith
