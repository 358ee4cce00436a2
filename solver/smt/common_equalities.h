#pragma once

#include "solver/rewriter/normaliser.h"

namespace rulesmith {

/// Appends the equalities that every case of a disjunction among `formulas` implies, as x = z in
/// (x = y and y = z) or (x = w and w = z). The search cannot learn an atom that the input lacks,
/// and without these a chain of such choices takes exponential time.
void add_common_equalities(Normaliser& normaliser, std::vector<TermId>& formulas);

}  // namespace rulesmith
