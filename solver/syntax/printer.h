#pragma once

#include <string>

#include "solver/term/term_store.h"

// Everything is printed as standard SMT-LIB 2.6, however it was spelled in the input.

namespace rulesmith {

/// `name`, between bars if it needs them.
std::string quote_symbol(std::string_view name);

std::string to_smtlib(const Value& value);

/// Appends a leaf, or the operator of an application, to `text`.
void print_head(const TermStore& terms, TermId term, std::string& text);
/// Appends `term`, written out in full, to `text`.
void print(const TermStore& terms, TermId term, std::string& text);
std::string to_smtlib(const TermStore& terms, TermId term);

/// The `define-fun` command of a defined function. A body that shares much is written with `let`.
std::string definition_to_smtlib(const TermStore& terms, Operator call);

}  // namespace rulesmith
