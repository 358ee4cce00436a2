#pragma once

#include <vector>

#include "solver/rewriter/normaliser.h"

namespace rulesmith {

/// Appends to `facts` valid formulas that determine the value of `term`, if no theory handles its
/// operator. The theories can then treat the term as a variable. This covers if-then-else on terms,
/// `div` and `mod` by a constant other than zero, `abs`, `to_int`, the conversions between
/// bit-vectors and integers, and the element that a `store` leaves at its own index. Any other term
/// gets no fact.
void add_defining_facts(Normaliser& normaliser, TermId term, std::vector<TermId>& facts);

}  // namespace rulesmith
