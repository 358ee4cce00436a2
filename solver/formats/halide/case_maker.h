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

/// What a file lets its rules take for granted about their left sides.
struct Assumptions {
  /// No divisor is zero, as in the versions in which such a quotient has no value.
  bool has_no_zero_divisor = false;
  /// No constant factor or divisor is zero, since x * 0, x / 0 and x % 0 have been simplified.
  bool has_no_zero_constant = false;
};

/// The rule at `types`. Throws Unsupported.
RuleCase make_case(const Semantics& semantics, const RuleTree& tree, const OuterGuard& guard,
                   const CaseTypes& types, Assumptions assumed);

}  // namespace rulesmith::halide
