#pragma once

#include <variant>

#include "solver/syntax/term_parser.h"

// The commands of SMT-LIB that tell a parser how to read later commands. Each throws InputError.

namespace rulesmith {

/// `set-logic`, which restricts nothing: it only says whether a numeral is a Real. Returns whether
/// Rulesmith has all the theories of the logic.
bool read_logic(TermParser& parser, std::string_view logic);

/// `declare-datatype` or `declare-datatypes`.
void read_datatypes(TermParser& parser, const SExpr& command);

/// Runs `command` and returns true if it declares or defines sorts.
bool read_sorts(TermParser& parser, const SExpr& command);

/// `declare-const` or `declare-fun`. Returns the variable, or the operator that calls the function.
std::variant<TermId, Operator> read_declaration(TermParser& parser, const SExpr& command);

/// `define-const` or `define-fun`. The `:named` annotations in the body of a constant are left for
/// `TermParser::take_names`, and those in the body of a function are dropped.
void read_definition(TermParser& parser, const SExpr& command);

/// The number of levels of a `push` or a `pop`.
uint32_t read_level_count(const TermParser& parser, const SExpr& command);

}  // namespace rulesmith
