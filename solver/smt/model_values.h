#pragma once

#include "solver/eval/model.h"
#include "solver/sat/meter.h"
#include "solver/smt/options.h"

// The values in a model of terms that cannot simply be evaluated, because they have quantifiers or
// parameters. `get-value` and `get-assignment` need such values.

namespace rulesmith {

/// `term` with each declared symbol replaced by its meaning in `model`, and each quantifier
/// restricted to the model's universe. `parameters` stay as they are. Throws Unevaluable if a value
/// has no term.
TermId interpreted_in(Model& model, TermStore& terms, TermId term, Terms parameters = {});

/// The value of `term` in `model`. A solver with `options` and `limits` decides the quantifiers.
/// Throws Unevaluable if that solver cannot.
Value value_in(Model& model, TermStore& terms, TermId term, const SolverOptions& options,
               const SolveLimits& limits);

}  // namespace rulesmith
