#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/formats/rule_format.h"

// Pairs of LLVM functions `@src` and `@tgt`, as Alive2 takes them.

namespace rulesmith::llvm {

std::vector<StatedRule> read_pairs(const Source& source, const FormatOptions& options);
WrittenRules write_pairs(std::span<const RuleToWrite> rules, const FormatOptions& options);
/// The instructions that assume the condition of `rule`, whose parameters are named as registers.
std::string write_assumption(const RewriteRule& rule, const Source& source,
                             const FormatOptions& options);

}  // namespace rulesmith::llvm
