#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// A rule in one direction, prepared for the Matcher.
///
/// The matcher only compares and binds, so whatever has to be computed moves out of the left side.
/// For example, `(extract (- n 1) 0 x)` becomes `(extract k 0 x)` with the premise `(= k (- n 1))`.
struct DirectedRule {
  /// Something to do after matching: to give a parameter the value of `pattern`, or else to show
  /// that `pattern` holds.
  struct Premise {
    std::optional<uint32_t> defines;
    Pattern pattern;
  };

  /// `given` from its left side to its right, or the other way.
  DirectedRule(RewriteRule given, bool reversed);

  /// The rule without its condition, which has become the premises. An associative operator at its
  /// root has list parameters for the operands that the given rule does not speak of.
  RewriteRule rule;
  /// In an order in which each uses only parameters that have a value by then, as far as there is
  /// one.
  std::vector<Premise> premises;
  /// The parameters that are needed, and that neither the left side nor a premise gives a value.
  std::vector<uint32_t> unbound;
};

/// The `@bv`s of a left side whose value is a parameter, which matching binds to the unsigned value
/// of a constant. An `@bv` inside an index, a width or another `@bv` is computed, and binds
/// nothing.
std::vector<const Pattern*> binding_constants(const Pattern& lhs);

/// The condition that the value of the `@bv` in `bits` is its unsigned value.
Pattern fits_width(const Pattern& bits);

/// Whether a rule has no condition, and has the same symbols on both sides, like commutativity.
/// Such a rule could be applied for ever, unless a term order chooses its direction.
bool is_permutative(const RewriteRule& rule);

}  // namespace rulesmith
