#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/semantics/semantics.h"

// Lets a SyGuS file use the operators of a semantics. They become defined functions in its text, so
// that the enumerator needs to know nothing of them, and a stored run has all that it needs.

namespace rulesmith {

/// The name of the function that says where the function `name` is defined. It has the same
/// parameters.
std::string definedness_name(std::string_view name);

/// The names that the commands `(set-info :semantics NAME)` of a SyGuS file give. Throws
/// InputError.
std::vector<std::string> semantics_named_in(const Source& grammar);

/// `grammar` with a `define-fun` for each operator of `semantics` that it uses, and another if that
/// operator is not defined everywhere. All lines keep their numbers. A function has one signature
/// and hides SMT-LIB's operator of its name, so in those cases the sorts are added to the name, as
/// in `and.8`. Throws InputError.
Source with_definitions(const Source& grammar, const Semantics& semantics);

}  // namespace rulesmith
