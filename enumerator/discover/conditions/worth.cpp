#include "enumerator/discover/conditions/worth.h"

#include <tuple>

namespace rulesmith {

bool can_replace(const Side& rhs, const Side& lhs) {
  if ((rhs.variables & ~lhs.variables) != 0 || rhs.size > lhs.size) return false;
  if (rhs.kind != Side::Kind::Synthesised || lhs.kind != Side::Kind::Enumerated) return true;

  // Two shifts are better than the one multiplication that a fold could make of them.
  if (rhs.size < lhs.size) return rhs.cost <= lhs.cost;
  if (rhs.unordered_shape == lhs.unordered_shape) return rhs.has_literal && !lhs.has_literal;
  // A fold can often turn either of two shapes into the other. The rules go one way, and prefer
  // the cheap operator at the root, where the next constant can be folded into it.
  const auto order = [](const Side& side) {
    return std::tuple(side.cost, side.root_cost, side.shape);
  };
  return order(rhs) < order(lhs);
}

bool is_worth_listing(const Side& lhs, const Side& rhs, VariableSet constants,
                      VariableSet constrained) {
  if (rhs.size < lhs.size) return true;
  const VariableSet lost = lhs.variables & ~rhs.variables;
  if (lost != 0 && lost == constrained && lhs.repeated == 0) return true;
  if (lhs.has_literal || rhs.has_literal || lhs.shape == rhs.shape) return false;
  const VariableSet ordinary = ~constants;
  return lhs.repeated == 0 && (rhs.repeated & ordinary) == 0 &&
         (lhs.variables & ordinary) == (rhs.variables & ordinary);
}

}  // namespace rulesmith
