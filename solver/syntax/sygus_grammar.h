#pragma once

#include <span>
#include <vector>

#include "solver/syntax/sygus.h"
#include "solver/syntax/term_parser.h"

// The part of the SyGuS reader that reads a grammar.

namespace rulesmith {

/// What the productions of a grammar may depend on. It must be known to the parser.
struct GrammarScope {
  Terms variables;
  /// Functions that are only declared.
  std::span<const Operator> functions;
};

/// Reads the lists that end a `synth-fun`: the non-terminals and then their productions, or in
/// SyGuS 1 the productions alone. The start symbol comes first in the result. Throws InputError.
std::vector<SygusSymbol> read_grammar(std::span<const SExpr> lists, GrammarScope allowed,
                                      TermParser& parser, TermStore& terms);

}  // namespace rulesmith
