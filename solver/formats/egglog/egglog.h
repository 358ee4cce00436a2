#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/formats/rule_format.h"

// egglog's `rewrite` and `birewrite`. docs/languages/egglog.md describes what is read and written.

namespace rulesmith::egglog {

/// Throws InputError.
std::vector<StatedRule> read(const Source& source, const FormatOptions& options);
WrittenRules write(std::span<const RuleToWrite> rules, const FormatOptions& options);
/// The condition of `rule`, as facts for `:when`. Throws Unsupported.
std::string write_facts(const RewriteRule& rule, const Source& source,
                        const FormatOptions& options);

}  // namespace rulesmith::egglog
