#pragma once

#include "solver/eval/model.h"
#include "solver/smt/quantifiers/context.h"

namespace rulesmith::quantifiers {

/// A term without the bit-vector `variable` that keeps `formula` true in `model`. It is solved from
/// one of the `atoms` if it can be, and at worst it is the variable's value.
TermId invert(Context& context, Model& model, TermId formula, Terms atoms, TermId variable);

/// What the solver must know of `term` if it calls one of the context's quotients, or kNoTerm.
TermId meaning_of_quotient(Context& context, TermId term);

}  // namespace rulesmith::quantifiers
