#pragma once

#include "solver/formats/halide/outer_guard.h"
#include "solver/formats/halide/rule_tree.h"
#include "solver/formats/stated_rule.h"

namespace rulesmith::halide {

/// The types of one case, for Typing::Subject and Typing::Free.
struct CaseTypes {
  LaneType subject;
  LaneType free;
};

/// The rule at `types`. Unless `divides_by_zero`, no divisor on the left side is zero. Throws
/// Unsupported.
RuleCase make_case(const Semantics& semantics, const RuleTree& tree, const OuterGuard& guard,
                   const CaseTypes& types, bool divides_by_zero);

}  // namespace rulesmith::halide
