#pragma once

#include <string>

#include "enumerator/prove/saturation/equation_set.h"

// An equation as a question to a solver.

namespace rulesmith {

/// Few solvers compare regular expressions, but all can look for a word that tells two apart. So
/// an equation of them becomes one of memberships, with a new variable. Others stay as they are.
Equation on_words(TermStore& terms, Equation equation);

/// SMT-LIB that declares the variables, asserts that the sides differ and checks that. It defines
/// the operators that Z3 lacks. `equation` has no sides that are regular expressions.
std::string difference_script(TermStore& terms, Equation equation);

/// The same as a whole file, with the narrowest logic that every solver of its kind knows.
std::string query_file(TermStore& terms, Equation equation, std::string_view status);

}  // namespace rulesmith
