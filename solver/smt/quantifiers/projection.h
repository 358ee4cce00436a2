#pragma once

#include "solver/eval/model.h"
#include "solver/smt/quantifiers/context.h"

namespace rulesmith::quantifiers {

/// Model-based projection for linear arithmetic. Returns a term for each of `variables`, in which
/// none of `variables` occurs. At these terms the `atoms` keep the truth values that they have in
/// `model`. Whatever the model, the terms come from a finite set, so instantiation with them ends.
/// That does not hold if a variable occurs in a term that is not linear, or is an Int in a bound
/// with both a Real and another of `variables`: such a variable gets its value in the model.
Binding project(Context& context, Model& model, Terms atoms, Terms variables);

}  // namespace rulesmith::quantifiers
