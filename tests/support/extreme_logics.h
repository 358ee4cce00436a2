#pragma once

#include "tests/support/random_scripts.h"

namespace rulesmith::test {

/// Random formulas at the edges of what a machine word, a list of operands or a tree can hold:
/// numerals around 2^31 to 2^128, widths to 300, hundreds of operands, and terms that are small
/// only because they share their parts.
const std::vector<Logic>& extreme_logics();

}  // namespace rulesmith::test
