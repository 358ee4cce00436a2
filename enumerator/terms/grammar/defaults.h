#pragma once

#include <vector>

#include "solver/syntax/sygus.h"

// The constants and the grammar that apply where a SyGuS file lists none. docs/grammars.md has
// both.

namespace rulesmith {

/// What `(Constant S)` stands for.
std::vector<TermId> default_constants(Sort sort, TermStore& terms);

/// The grammar of a function that has none: the declared functions, and the usual operators on
/// Bool and on the sorts of its parameters and result.
std::vector<SygusSymbol> default_grammar(const SynthFunction& function, TermStore& terms);

}  // namespace rulesmith
