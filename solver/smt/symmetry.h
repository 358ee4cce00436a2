#pragma once

#include <vector>

#include "solver/rewriter/normaliser.h"
#include "solver/sat/meter.h"

// Symmetry breaking (Déharbe, Fontaine, Merz and Woltzenlogel Paleo, "Exploiting Symmetry in SMT
// Problems", CADE 2011).
//
// A problem over a finite domain says t = c1 or ... or t = cn of many terms t. If no permutation of
// the c's changes the problem, a refutation would repeat itself for each permutation. But then some
// term t may as well be c1, the next may as well be c1 or c2, and so on.

namespace rulesmith {

/// Clauses that can be added to `formulas` without making them unsatisfiable. They do not follow
/// from the formulas, and must be withdrawn when these change. All terms are in normal form.
std::vector<TermId> symmetry_breaking_clauses(Normaliser& normaliser, Meter& meter, Terms formulas);

}  // namespace rulesmith
