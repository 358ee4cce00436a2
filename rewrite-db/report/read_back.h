#pragma once

#include <optional>
#include <string>

#include "solver/formats/rule_format.h"

// The operators of another language are not quite SMT-LIB's: a shift may mask its amount, or be
// undefined. So a true rule may become false when it is written, and each is read back and checked.

namespace rulesmith::db {

/// Why `rule` cannot be written in `format`, if it cannot. If it holds there only at its own width,
/// `rule.at_every_width` is dropped.
std::optional<std::string> obstacle_to_writing(RuleToWrite& rule, const RuleFormat& format,
                                               const FormatOptions& options);

}  // namespace rulesmith::db
