#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/term/rewrite_rule.h"

// Tells the parameters of a rule that stay symbolic in an instance from those that need a value.
// In `(extract i j x)`, `x` becomes a variable, but there is no term until `i` and `j` are numbers.

namespace rulesmith {

/// What a parameter becomes in an instance of its rule.
enum class ParameterKind : uint8_t {
  /// A variable, or several variables if the parameter is a list.
  Variable,
  /// An Int that a sort depends on, such as an index or a width. Each instance gives it a value.
  Size,
  /// The value of one of the `binding_constants` of the left side. Matching only ever binds it to
  /// the
  /// unsigned value of a constant, so it becomes the unsigned value of a bit-vector variable.
  BitsValue,
  /// The parameter occurs nowhere in the rule.
  Unused,
};

/// The kind of each parameter, in the order of `rule.parameters`.
std::vector<ParameterKind> parameter_kinds(const RewriteRule& rule);

/// The ways to read a conjunct of the rule's condition as `(= parameter value)`.
std::vector<Definition> definitions_in_condition(const RewriteRule& rule);

/// Whether the rule has just one instance, so that a proof of that instance proves the rule.
bool is_concrete(const RewriteRule& rule, std::span<const ParameterKind> kinds);

}  // namespace rulesmith
