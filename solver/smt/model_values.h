#pragma once

#include "solver/eval/model.h"
#include "solver/sat/meter.h"
#include "solver/smt/options.h"

// What a model says of terms that cannot simply be evaluated: those with quantifiers or parameters.

namespace rulesmith {

/// `term` with the model's meaning in the place of each declared symbol, and with each quantifier
/// held to the model's universe. `parameters` stay as they are. Throws Unevaluable.
TermId interpreted_in(Model& model, TermStore& terms, TermId term, Terms parameters = {});

/// The value of `term`. Its quantifiers are decided by a solver with `options`, and Unevaluable is
/// thrown if it cannot.
Value value_in(Model& model, TermStore& terms, TermId term, const SolverOptions& options,
               const SolveLimits& limits);

}  // namespace rulesmith
