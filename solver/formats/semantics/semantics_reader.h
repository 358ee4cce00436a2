#pragma once

#include <functional>

#include "solver/formats/semantics/semantics.h"
#include "solver/syntax/sexpr.h"

namespace rulesmith {

/// Adds the definitions of a semantics file to `semantics`. `include` is called with the name that
/// follows each `(include`. Throws InputError.
void read_semantics(const Source& source, Semantics& semantics,
                    const std::function<void(const Source&, const SExpr&)>& include);

}  // namespace rulesmith
