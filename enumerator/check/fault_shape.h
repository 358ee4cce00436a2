#pragma once

#include <string>
#include <vector>

#include "solver/term/op.h"

namespace rulesmith {

/// The top two levels of a term that a rewriter gets wrong. If nothing is known of the rewriter's
/// steps, terms of one shape are taken to show one bug.
struct FaultShape {
  Operator root;
  /// The operator at the root of each argument.
  std::vector<Op> arguments{};

  /// Whether `other` has the same operator, with any indices, and arguments that match. A leaf of
  /// this shape matches anything, and the arguments of a commutative operator match in any order.
  bool covers(const FaultShape& other) const;
  /// For example, "(bvadd (bvnot ...) _)".
  std::string name() const;
};

}  // namespace rulesmith
