#pragma once

#include "solver/rewriter/ext/extender.h"
#include "solver/term/polynomial.h"

namespace rulesmith::ext {

/// A bit-vector term as a sum of products of other terms, modulo 2^width. Factors and monomials are
/// ordered by term id, which differs from store to store, so no output may depend on their order.
using Polynomial = PolynomialOver<TermId>;

}  // namespace rulesmith::ext
