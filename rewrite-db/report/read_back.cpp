#include "rewrite-db/report/read_back.h"

#include <vector>

#include <fmt/core.h>

#include "enumerator/check/stated_check.h"

namespace rulesmith::db {
namespace {

std::optional<std::string> fault_when_read(const RuleToWrite& rule, const RuleFormat& format,
                                           const FormatOptions& options) {
  // The rule is known to hold, so the check only has to find where an operator differs.
  const RuleCheckOptions quick{.steps = 1'000'000, .points = 10'000};
  const WrittenRules written = format.write({&rule, 1}, options);
  if (!written.omissions.empty()) return written.omissions.front().cause;

  const FormatOptions as_written{written.sort ? written.sort : options.sort, options.semantics};
  std::vector<StatedRule> read;
  try {
    read = format.read(Source("", written.text), as_written);
  } catch (const InputError& error) {
    return fmt::format("its text in {} cannot be read ({})", format.name, error.one_line());
  }
  for (const StatedRule& again : read) {
    const Finding finding = check_stated_rule(again, quick);
    if (finding.is_only_undefined)
      return fmt::format("in {} its right side is undefined where its left side is not",
                         format.name);
    if (finding.verdict != RuleVerdict::Proved && finding.verdict != RuleVerdict::Tested)
      return fmt::format("with the operators of {} it is {}", format.name,
                         name_of(finding.verdict));
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> obstacle_to_writing(RuleToWrite& rule, const RuleFormat& format,
                                               const FormatOptions& options) {
  std::optional<std::string> fault = fault_when_read(rule, format, options);
  if (!fault || !rule.at_every_width) return fault;
  rule.at_every_width.reset();
  return fault_when_read(rule, format, options);
}

}  // namespace rulesmith::db
