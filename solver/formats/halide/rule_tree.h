#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/halide/rule_calls.h"
#include "solver/term/rational.h"

// A rule as trees. Halide's rules name no types, so this infers which parts must have the same one.

namespace rulesmith::halide {

/// Which type a part of a rule has.
enum class Typing : uint8_t {
  Truth,    // Bool
  Subject,  // The type that the guards test: that of the root, or of what the root compares.
  Free,     // Any other, as that of x in select(x < y, z, w).
  Count,    // A number of lanes.
};

struct RuleNode {
  enum class Kind : uint8_t { Wildcard, Constant, Lanes, Number, Operator };

  Kind kind = Kind::Operator;
  std::string name{};
  Rational number{};
  std::vector<RuleNode> operands{};
  Typing typing = Typing::Truth;
  /// Serves the inference: parts whose groups are merged have one type.
  size_t group = 0;

  bool applies(std::string_view other) const { return kind == Kind::Operator && name == other; }
  bool is_comparison() const;
  /// Whether this is a ramp or a broadcast. Its last operand is the count of lanes.
  bool makes_vector() const;
  /// The same for equal trees, and different for others.
  std::string text() const;

  /// Whether `test` holds of this or of any part of it.
  template <class Test>
  bool has(const Test& test) const {
    if (test(*this)) return true;
    for (const RuleNode& operand : operands) {
      if (operand.has(test)) return true;
    }
    return false;
  }
};

struct RuleTree {
  RuleNode lhs{};
  RuleNode rhs{};
  std::optional<RuleNode> predicate{};
  /// Whether a vector has no count of lanes, as in the versions that had no nested vectors.
  bool omits_counts = false;

  template <class Test>
  bool has(const Test& test) const {
    return lhs.has(test) || rhs.has(test) || (predicate && predicate->has(test));
  }
};

/// Throws Unsupported.
RuleTree rule_tree_of(const RuleCall& call);

}  // namespace rulesmith::halide
