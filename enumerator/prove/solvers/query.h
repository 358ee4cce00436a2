#pragma once

#include <string>
#include <string_view>

#include "enumerator/prove/claim.h"

// A claim as an SMT-LIB question to another solver, which answers `unsat` if the claim holds. The
// text has only operators that Z3 knows, and regular expressions are compared `as_memberships`.

namespace rulesmith {

/// Commands that declare the variables, assert that the condition holds and the sides differ, and
/// check that.
std::string counterexample_script(TermStore& terms, const Claim& claim);
/// The same as a whole file, with `status` as its `:status`. Its logic is QF_BV if that will do,
/// since some solvers know no other, and otherwise ALL.
std::string query_file(TermStore& terms, const Claim& claim, std::string_view status);
/// A whole file that then asks for the value of each of the claim's variables. They are renamed, so
/// that none can be taken for another, or for a symbol of the solver.
std::string query_for_values(TermStore& terms, const Claim& claim);

}  // namespace rulesmith
