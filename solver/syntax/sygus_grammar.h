#pragma once

#include <span>
#include <vector>

#include "solver/syntax/sygus.h"
#include "solver/syntax/term_parser.h"

// The part of the SyGuS reader that reads a grammar.

namespace rulesmith {

/// Reads the lists that end a `synth-fun`: the non-terminals and then their productions, or in
/// SyGuS 1 the productions alone. The `parameters` must be bound in `parser`. The start symbol
/// comes first in the result. Throws InputError.
std::vector<SygusSymbol> read_grammar(std::span<const SExpr> lists, Terms parameters,
                                      const Source& source, TermParser& parser, TermStore& terms);

}  // namespace rulesmith
