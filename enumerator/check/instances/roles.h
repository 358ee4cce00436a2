#pragma once

#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// What a parameter becomes in an instance of its rule.
enum class Role : uint8_t {
  Variable,
  /// An Int that a sort depends on, such as an index or a width. Each instance fixes it.
  Number,
  /// The value of an `@bv` on the left side. Matching only ever gives it the unsigned value of a
  /// constant, so it becomes a bit-vector variable.
  Bits,
  /// It occurs nowhere.
  Unused,
};

std::vector<Role> roles_of(const RewriteRule& rule);

/// Whether the rule has just one instance, so that proving that one proves the rule.
bool is_concrete(const RewriteRule& rule, std::span<const Role> roles);

}  // namespace rulesmith
