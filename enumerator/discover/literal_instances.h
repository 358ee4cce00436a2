#pragma once

#include <vector>

#include "enumerator/discover/report/report.h"
#include "enumerator/prove/equation.h"

// A rewriter knows nothing of symbolic constants, so it is asked about instances with literals in
// their place. It performs a rule if it gives both sides of every instance the same normal form.

namespace rulesmith {

/// The symbolic constants of `rule`, in the order in which they first occur.
std::vector<TermId> symbolic_constants_of(const TermStore& terms, const Rule& rule);

/// Whether the condition of `rule` speaks of a variable that is no symbolic constant. No instance
/// of such a rule is known to be a true equation.
bool has_condition_on_variables(const TermStore& terms, const Rule& rule);

/// Up to 8 distinct instances of `rule`, in which each symbolic constant is a literal. The literals
/// meet every conjunct of the condition that speaks only of constants. A subterm that has a
/// symbolic constant, and otherwise only literals, is replaced by its value.
///
/// Typical values such as 4, 5 and "AB" come before 0, 1, -1 and "", for which a rewriter often has
/// rules of its own. The literals depend only on the rule's text, and not on names or ids.
///
/// A rule without symbolic constants is its only instance. The result is empty if no literals were
/// found that meet the condition, and then says nothing about a rewriter.
std::vector<Equation> literal_instances(TermStore& terms, const Rule& rule);

}  // namespace rulesmith
