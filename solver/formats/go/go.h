#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/formats/rule_format.h"

// The `.rules` files of the Go compiler's SSA back end. docs/languages/go.md describes what is read
// and written.

namespace rulesmith::go {

/// Whether the first rule of `source` looks like one of Go.
bool looks_like_rules(const Source& source);
/// Throws InputError.
std::vector<StatedRule> read_rules(const Source& source, const FormatOptions& options);

/// Writes generic rules.
WrittenRules write_rules(std::span<const RuleToWrite> rules, const FormatOptions& options);
std::string write_guard(const Semantics& semantics, std::span<const Phrase> guards);

}  // namespace rulesmith::go
