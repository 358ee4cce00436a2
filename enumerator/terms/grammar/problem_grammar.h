#pragma once

#include <string>

#include "solver/syntax/source.h"
#include "solver/term/term_store.h"

namespace rulesmith {

/// The text of a SyGuS grammar with the sorts, operators and constants that are most frequent in
/// `roots`, the terms of `source`. Comments in the text say what the grammar leaves out. Throws
/// InputError if `roots` have no operator that a grammar can hold.
std::string grammar_of_problem(const Source& source, const TermStore& terms, Terms roots);

}  // namespace rulesmith
