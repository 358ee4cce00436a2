#pragma once

#include <vector>

#include "enumerator/discover/conditions/vocabulary.h"
#include "enumerator/runtime/budget.h"

namespace rulesmith {

/// The atoms that a grammar of formulas generates, smallest first. Of formulas that agree on the
/// sample points, only the first is taken. A grammar may be infinite, so this ends with the first
/// size that brings the atoms to a hundred or more. Throws Stopped.
std::vector<Atom> atoms_of(const Grammar& formulas, TermStore& terms, const Budget& budget);

}  // namespace rulesmith
