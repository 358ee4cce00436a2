#pragma once

#include <span>
#include <string_view>

#include "solver/formats/rule_format.h"

// The rule languages. Every command that reads or writes rules finds them here.

namespace rulesmith {

/// RARE is the first, and the default.
std::span<const RuleFormat> rule_formats();

/// Null if no format has that name.
const RuleFormat* find_rule_format(std::string_view name);

/// The format of a file, by its name and content, or null if it is a SyGuS grammar. Throws
/// InputError if neither tells.
const RuleFormat* detect_rule_format(const Source& source);

}  // namespace rulesmith
