#pragma once

#include <functional>
#include <optional>
#include <span>

#include "enumerator/check/rule_check.h"
#include "enumerator/runtime/workers.h"
#include "solver/formats/rule_format.h"

// Repairs a rule in the language of its file. A condition is learnt for one case, written as a
// guard, and put into the file's text. That is read again and checked, so what is printed has
// passed as it stands, in all its cases.

namespace rulesmith {

/// The file that a rule was read from.
struct RuleFile {
  const Source& source;
  const RuleFormat& format;
  FormatOptions options;
};

/// As `repair_rule`, for a rule on which `check_stated_rule` gave `finding`. `file` is empty for a
/// built-in rule.
std::optional<Repair> repair_stated_rule(const StatedRule& rule, const Finding& finding,
                                         const std::optional<RuleFile>& file,
                                         const RuleCheckOptions& options = {},
                                         const Budget& budget = Budget());

/// Adds its repair to each of `findings`, which are those of `rules`. If Stopped is thrown, the
/// findings have the repairs that were finished.
void repair_rules(std::span<const StatedRule> rules,
                  const std::function<std::optional<RuleFile>(const StatedRule&)>& file_of,
                  const RuleCheckOptions& options, Workers& workers, std::span<Finding> findings);

}  // namespace rulesmith
