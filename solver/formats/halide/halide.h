#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/formats/rule_format.h"

// The `rewrite(before, after, predicate)` calls of Halide's simplifier. See RuleFormat.

namespace rulesmith::halide {

std::vector<StatedRule> read_rules(const Source& source, const FormatOptions& options);
WrittenRules write_rules(std::span<const RuleToWrite> rules, const FormatOptions& options);
std::string write_predicate(const Semantics& semantics, std::span<const Phrase> guards);

}  // namespace rulesmith::halide
