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
  /// The operands of the root have been simplified, so x * 0, x / 0, x % 0 and x % 1 are not in
  /// them.
  bool has_simplified_operands = false;
  /// An earlier rule takes each root whose second operand is the constant zero.
  bool is_zero_root_taken = false;
};

/// The rule at `types`. Throws Unsupported.
RuleCase make_case(const Semantics& semantics, const RuleTree& tree, const OuterGuard& guard,
                   const CaseTypes& types, Assumptions assumed);

}  // namespace rulesmith::halide
