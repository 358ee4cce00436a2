#pragma once

#include <vector>

#include <absl/functional/function_ref.h>

#include "solver/term/term_store.h"

// Laws of bit-vector products, quotients and remainders whose circuits are linear in the width.
// Many problems need no more of these operators than such laws, and then their quadratic circuits
// are never built (Niemetz, Preiner and Zohar, "Scalable Bit-Blasting with Abstractions", CAV
// 2024).
//
// Every formula that is returned is valid. Values only guide the choice among them: for a divisor
// of 5, say, the lemmas compare it with 4 and with 8. The formulas are not normalised, so the given
// terms and their arguments occur in them unchanged.

namespace rulesmith {

/// The value of a term in a candidate model.
using ValueOf = absl::FunctionRef<Value(TermId)>;

/// Lemmas about `term`, which is a product, or a signed or unsigned quotient or remainder.
/// `value_of` is asked only about its arguments.
std::vector<TermId> lemmas_about(TermStore& terms, TermId term, ValueOf value_of);

/// Lemmas that relate `first` and `second`, which are two such terms of any widths.
std::vector<TermId> lemmas_relating(TermStore& terms, TermId first, TermId second,
                                    ValueOf value_of);

}  // namespace rulesmith
