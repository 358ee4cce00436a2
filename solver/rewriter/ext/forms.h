#pragma once

#include "solver/rewriter/ext/extender.h"

// The steps of `ext` that patterns cannot express. Each gets a term that `std` leaves alone and
// whose arguments are rewritten, and returns an equal term: the same one if it has nothing to do,
// or kNoTerm if later forms should leave it alone too.

namespace rulesmith::ext {

TermId push_negation(Extender& x, TermId term);
TermId small_formula(Extender& x, TermId term);
TermId propagate_literals(Extender& x, TermId term);
TermId split_cases(Extender& x, TermId term);

TermId arithmetic(Extender& x, TermId term);
TermId entailed_atom(Extender& x, TermId term);

TermId bv_polynomial(Extender& x, TermId term);
TermId bv_shift(Extender& x, TermId term);
TermId bv_comparison(Extender& x, TermId term);
TermId bv_division(Extender& x, TermId term);
TermId bv_slice(Extender& x, TermId term);
TermId bitwise_over_concat(Extender& x, TermId term);

TermId string_equality(Extender& x, TermId term);
TermId string_containment(Extender& x, TermId term);
TermId string_function(Extender& x, TermId term);
TermId regex(Extender& x, TermId term);

}  // namespace rulesmith::ext
