#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/formats/semantics/semantics.h"

// Lets a SyGuS file use the operators of a semantics. They become defined functions in its text, so
// that the enumerator needs to know nothing of them, and a stored run has all that it needs.

namespace rulesmith {

/// The functions that say where an operator is defined, and where it does not trap. Their
/// parameters are its operands, and then for each a Bool that says whether that operand is defined.
struct PartialFunctions {
  Operator is_defined;
  Operator is_safe;
};

/// Those of `call`, if it is an operator for which `with_definitions` wrote them.
std::optional<PartialFunctions> partial_functions_of(const TermStore& terms, Operator call);

/// The names that the commands `(set-info :semantics NAME)` of a SyGuS file give. Throws
/// InputError.
std::vector<std::string> semantics_named_in(const Source& grammar);

/// `grammar` with a `define-fun` for each operator of `semantics` that it uses, and with its
/// PartialFunctions if that operator is not defined everywhere. All lines keep their numbers. A
/// function has one signature and hides SMT-LIB's operator of its name, so in those cases the sorts
/// are added to the name, as in `and.8`. Throws InputError.
Source with_definitions(const Source& grammar, const Semantics& semantics);

}  // namespace rulesmith
