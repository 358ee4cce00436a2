#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/formats/semantics/lowering.h"
#include "solver/formats/stated_rule.h"

// What a rule of another language claims: wherever its guard holds and its left side is defined,
// its right side is defined too, and has the same value.

namespace rulesmith {

/// One case of a rule, as rules in SMT-LIB's operators. The parameters of each are those of the
/// case, and then the arbitrary values of its operators.
class LoweredCase {
 public:
  /// Throws Unsupported.
  LoweredCase(const Semantics& semantics, const RuleCase& given);

  /// The formula that the right side does what the left side does, or more.
  Pattern refinement() const;
  /// From here on, the next three rules hold wherever `refinement` does with these `values` for the
  /// case's free choices.
  void add_witness(std::span<const Value> values);

  /// Where both sides are defined, they are equal.
  RewriteRule equality() const;
  /// Where the left side is defined, so is the right. Nothing if that is plain to see.
  std::optional<RewriteRule> definedness() const;
  /// Where the left side is undefined but does not trap, the right does not trap. Likewise.
  std::optional<RewriteRule> safety() const;
  /// All of these as one rule, whose condition is just the guard. If `keeps_guard`, that is a part
  /// of the sides too, and there is no condition.
  RewriteRule for_repair(bool keeps_guard) const;
  /// The rule as a rewriter can apply it to terms in SMT-LIB's operators, which are total: as it is
  /// written, and with its constants folded if that differs. What the guard leaves arbitrary, such
  /// as whether a value has one use, is taken to be as the rule needs it.
  std::vector<RewriteRule> for_rewriting() const;

  std::span<const Parameter> parameters() const { return parameters_; }
  const Pattern& guard() const { return guard_; }
  const Meaning& lhs() const { return lhs_; }
  const Meaning& rhs() const { return rhs_; }
  /// Whether `pattern` has an arbitrary value, or the result of an unknown helper.
  bool is_indeterminate(const Pattern& pattern) const;

 private:
  Pattern or_witnessed(Pattern formula) const;
  RewriteRule make_rule(std::span<const Pattern> premises, Pattern lhs, Pattern rhs) const;
  /// The rule that `wanted` holds wherever the left side does not trap and `premise` holds.
  std::optional<RewriteRule> obligation(const Pattern& premise, const Pattern& wanted) const;

  const RuleCase& case_;
  std::vector<Parameter> parameters_;
  /// That each variable is a value of its type.
  Pattern domain_;
  Pattern guard_ = Pattern::constant(true);
  /// For each witness, the formula that it does what is asked.
  std::vector<Pattern> witnessed_;
  Meaning lhs_;
  Meaning rhs_;
  bool is_exact_ = true;
};

}  // namespace rulesmith
