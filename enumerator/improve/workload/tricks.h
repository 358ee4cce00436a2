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
/// - It saves just 1 more, and for that repeats a variable, as ~(y | ~x) -> y ^ (x | y) does.
bool is_mere_trick(const TermStore& terms, const Costs& costs, Equation rule, int64_t saves);

}  // namespace rulesmith::improve
