#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/formats/rule_format.h"

// ISLE, the language of Cranelift's rewrite rules. docs/languages/isle.md is the guide.

namespace rulesmith::isle {

/// One rule for each rule of `simplify` and `simplify_skeleton`. Throws InputError.
std::vector<StatedRule> read_rules(const Source& source, const FormatOptions& options);

WrittenRules write_rules(std::span<const RuleToWrite> rules, const FormatOptions& options);
/// An `if-let` for each of `guards`.
std::string write_guard(const Semantics& semantics, std::span<const Phrase> guards);

}  // namespace rulesmith::isle
