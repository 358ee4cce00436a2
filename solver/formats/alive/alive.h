#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/formats/rule_format.h"

// Alive's `.opt` files, which state peephole optimisations of LLVM.

namespace rulesmith::alive {

/// The lines of one rule, without their comments.
struct RuleText {
  Place whole{};
  Place name{};
  /// What follows `Pre:`, and what follows alive-nj's `Assume:`.
  std::vector<Place> preconditions{};
  std::vector<Place> assumptions{};
  std::vector<Place> source{};
  /// The `=>`.
  Place arrow{};
  std::vector<Place> target{};
};

/// Whether the file begins as a rule does, and has a `=>`.
bool looks_like_rules(const Source& source);
std::vector<StatedRule> read_rules(const Source& source, const FormatOptions& options);
/// Sets the cases of `rule`, and what they leave out. Throws InputError and Unsupported.
void add_cases(StatedRule& rule, const Source& source, const RuleText& text);

WrittenRules write_rules(std::span<const RuleToWrite> rules, const FormatOptions& options);
std::string write_precondition(const Semantics& semantics, std::span<const Phrase> guards);

}  // namespace rulesmith::alive
