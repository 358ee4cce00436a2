#pragma once

#include <vector>

#include "solver/rewriter/normaliser.h"

namespace rulesmith {

/// Appends to `formulas` the equalities that every case of a disjunction among them implies. For
/// example, (x = y and y = z) or (x = w and w = z) implies x = z. The SAT solver cannot learn an
/// atom that the input lacks, so without these equalities a chain of such disjunctions takes
/// exponential time.
void add_common_equalities(Normaliser& normaliser, std::vector<TermId>& formulas);

}  // namespace rulesmith
