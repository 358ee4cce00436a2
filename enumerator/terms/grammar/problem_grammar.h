#pragma once

#include <string>

#include "solver/syntax/source.h"
#include "solver/term/term_store.h"

namespace rulesmith {

/// The text of a SyGuS grammar with the sorts, operators and constants that are most frequent in
/// `roots`, the terms of `source`. Its comments say what it leaves out. Throws InputError if they
/// have no operator that a grammar can hold.
std::string grammar_of_problem(const Source& source, const TermStore& terms, Terms roots);

}  // namespace rulesmith
