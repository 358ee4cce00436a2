#pragma once

#include <cstddef>

#include "enumerator/discover/report/report.h"
#include "solver/rewriter/engine/rule_set.h"

namespace rulesmith::improve {

/// Adds `rule` to `rules` as a maintainer would implement it: from left to right, at any width
/// unless it is known only at its own, and on any of the operands of a long sum or conjunction. Its
/// matches have `number` as the `line` of their rule. A rule too large for a pattern is left out.
void add_as_implemented(RuleSet& rules, const TermStore& terms, const Rule& rule, size_t number);

/// Whether a rule that has these `widths`, which may be null, is about bit-vectors and is not known
/// to hold beyond its own width.
bool is_tied_to_width(const Widths* widths);

}  // namespace rulesmith::improve
