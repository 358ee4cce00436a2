#pragma once

#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// A rule in one direction, prepared for the matcher.
struct DirectedRule {
  /// Something to do after matching: give a parameter the value of `pattern`, or show that it
  /// holds.
  struct Premise {
    std::optional<uint32_t> defines;
    Pattern pattern;
  };

  /// `given` from its left side to its right, or the other way.
  DirectedRule(RewriteRule given, bool reversed);

  /// It has no condition. An associative operator at the root has lists for the operands that the
  /// rule does not speak of, and whatever the matcher cannot read has become a premise.
  RewriteRule rule;
  std::vector<Premise> premises;
  /// The parameters that are needed, and that neither the left side nor a premise gives a value.
  std::vector<uint32_t> unbound;
};

/// Whether it has no condition, and the same symbols on both sides, like commutativity. Such a rule
/// could be applied for ever, unless a term order chooses its direction.
bool is_permutative(const RewriteRule& rule);

}  // namespace rulesmith
