#pragma once

#include <cstdint>

#include "enumerator/improve/costs.h"
#include "enumerator/prove/equation.h"

namespace rulesmith::improve {

/// Whether `rule` saves in a way that helps nobody. Real files are full of matches for such rules,
/// which would crowd out the others. There are two kinds:
///
/// - It only moves negations, as De Morgan's laws do. A `not` costs a solver nothing, since a
///   literal has a sign anyway. In LLVM it is an instruction, and so does count.
/// - Negations aside, it saves only 1, and repeats a variable to do so, as in
///   ~(y | ~x) -> y ^ (x | y).
bool is_mere_trick(const TermStore& terms, const Costs& costs, Equation rule, int64_t saves);

}  // namespace rulesmith::improve
