#pragma once

#include "enumerator/discover/report/report.h"

// No rule language of another project has `bvpopcount`, which the logarithm of a symbolic constant
// is defined by.

namespace rulesmith::db {

/// An equivalent rule without `bvpopcount` in what a rewriter computes: the condition, and the
/// subterms of the right side that have only constants. `rule` must call no function.
///
/// The count of c - 1 becomes `int.log2` of c, if the condition makes c a power of two. Any other
/// count is expanded into shifts, masks and sums. Either form is tied to the rule's width.
Rule without_population_counts(TermStore& terms, Rule rule);

}  // namespace rulesmith::db
