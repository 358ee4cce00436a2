#pragma once

#include "solver/eval/model.h"
#include "solver/smt/quantifiers/context.h"

namespace rulesmith::quantifiers {

/// A term that can replace the bit-vector `variable` and keep `formula` true in `model`. The term
/// does not contain `variable`. It is solved from one of the `atoms` if possible, and at worst it
/// is the variable's value. Solving a product adds a result to the table of a quotient function in
/// `model`.
TermId invert(Context& context, Model& model, TermId formula, Terms atoms, TermId variable);

/// If `term` calls one of `Context::quotients`, the axiom that defines that call. Otherwise
/// kNoTerm.
TermId meaning_of_quotient(Context& context, TermId term);

}  // namespace rulesmith::quantifiers
