#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "enumerator/check/instances/parameter_kinds.h"
#include "enumerator/runtime/budget.h"

// The sizes of an instance of a rule are its widths, indices and list lengths. Small random sizes
// miss a rule that needs `(> (@bvsize x) 1000)`, or that is wrong only from some width on. So such
// sizes are computed from the rule, with the SMT solver.

namespace rulesmith {

/// Why an instance is worth trying.
enum class Origin : uint8_t {
  /// The instance's sizes were drawn at random.
  Drawn,
  /// The instance's sizes are among the least that meet the condition, or at the boundary of a test
  /// in the rule.
  Boundary,
  /// One of the instance's sizes is next to a number that the rule's constants point to: see
  /// Thresholds.
  Threshold,
};

/// The widths, indices and list lengths for one instance of a rule.
struct SizeAssignment {
  /// The sizes of one parameter.
  struct Choice {
    /// The value, for a parameter of kind Size.
    std::optional<Integer> number{};
    /// The width of a bit-vector parameter. Zero leaves the sort open.
    uint32_t width = 0;
    /// The number of operands, for a list.
    uint32_t length = 0;
    /// Whether `width` is the sum of the widths in a list, and not the width of each operand.
    bool is_total_width = false;
  };

  Origin origin;
  /// One choice for each parameter, in the order of the rule's parameters.
  std::vector<Choice> choices{};
};

/// Solutions of the rule's SizeFormulas, each about the least that reaches a boundary or a
/// threshold. The solutions for boundaries come first. Throws Stopped.
std::vector<SizeAssignment> size_assignments(const RewriteRule& rule,
                                             std::span<const ParameterKind> kinds,
                                             const Budget& budget);

}  // namespace rulesmith
