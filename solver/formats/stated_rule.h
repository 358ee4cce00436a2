#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/formats/semantics/semantics.h"
#include "solver/term/rewrite_rule.h"

// A rule as its file states it. In most languages that stands for several rules: one for each of
// its alternatives, and for each choice of types.

namespace rulesmith {

/// A stated rule at one choice of its alternatives and types.
struct RuleCase {
  /// A parameter that stands for the result of a helper without a meaning.
  struct Unknown {
    uint32_t parameter;
    /// As for Unsupported.
    std::string cause;
  };

  /// Its patterns call the operators of the language, and its condition is the guard. If
  /// `rule.unsupported` is set, the other members are blank, but for `choice`.
  RewriteRule rule{};
  /// One for each parameter. Empty in a rule without calls.
  std::vector<Type> types{};
  /// The type of the left side.
  Type type{};
  std::vector<Unknown> unknowns{};
  /// The parameters that stand for what the left side leaves free, such as the value of an `undef`.
  /// The right side need only do what the left does for some values of them.
  std::vector<uint32_t> free_choices{};
  /// What tells this case from the others, as in "ty = I8". Empty if there is no other.
  std::string choice{};
  /// Whether the left side has all that the language's matcher looks at. `--lint` needs that.
  bool is_as_matched = true;
};

/// The text of a rule, with a gap for a guard.
struct GuardSlot {
  std::string before;
  std::string after;
  /// The rule without any guard, if that is not written with `true` in the gap.
  std::string bare{};
};

struct StatedRule {
  std::string name{};
  std::string file{};
  /// The line on which it starts.
  size_t line = 0;
  /// The rule as it is written, and where that begins in the text of its Source.
  std::string text{};
  size_t offset = 0;

  /// What the calls mean. Null if there is one case, which has only SMT-LIB's operators.
  std::shared_ptr<const Semantics> semantics{};
  /// Never empty. The narrowest come first, since theirs are the counterexamples to show.
  std::vector<RuleCase> cases{};
  /// The types to which the rule applies too, but for which it has no case, as in "vectors".
  std::string leaves_out{};

  /// A rule with a higher priority is tried first. Among equals, the file's order decides.
  int priority = 0;
  /// `text` with a gap for a guard in place of its own, and for one more guard. Both are empty if
  /// the language has no guards.
  std::optional<GuardSlot> new_guard{};
  std::optional<GuardSlot> added_guard{};
};

/// The case that stands for what cannot be understood, whose cause is as for Unsupported.
RuleCase unsupported_case(std::string cause, std::string choice = "");

/// `rule` as a stated rule of one case. `semantics` is dropped if the rule has no call.
StatedRule stated_rule_of(RewriteRule rule, std::shared_ptr<const Semantics> semantics = nullptr);

}  // namespace rulesmith
