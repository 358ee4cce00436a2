#pragma once

#include "enumerator/check/instances/roles.h"
#include "enumerator/runtime/budget.h"

namespace rulesmith {

/// Why an instance is worth trying.
enum class Origin : uint8_t {
  /// It was drawn at random.
  Drawn,
  /// It is among the least that meet the condition, or at the boundary of a test in the rule.
  Boundary,
  /// One of its sizes is next to a landmark of the rule.
  Landmark,
};

/// The widths, indices and list lengths for one instance of a rule.
struct Plan {
  struct Choice {
    std::optional<Integer> number{};
    /// Zero leaves the sort open.
    uint32_t width = 0;
    uint32_t length = 0;
    /// Whether `width` is the sum of the widths in a list, and not that of each.
    bool is_total_width = false;
  };

  Origin origin;
  /// By the number of the parameter.
  std::vector<Choice> choices{};
};

/// Solutions of the rule's ShapeFormulas, each about the least that reaches a boundary or a
/// landmark. They find the instances that random choices of small sizes miss. Throws Stopped.
std::vector<Plan> plans_for(const RewriteRule& rule, std::span<const Role> roles,
                            const Budget& budget);

}  // namespace rulesmith
