#include "solver/formats/egg/egg_format.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/egg/egg.h"

namespace rulesmith {
namespace {

std::vector<StatedRule> read_egg_file(const Source& source, const FormatOptions& options) {
  if (!options.sort) {
    source.fail(source.text().substr(0, 0), "egg rules have no sorts, so they need --sort",
                "as in --sort Bool or --sort '(_ BitVec 32)'");
  }
  std::vector<StatedRule> stated;
  for (RewriteRule& rule : read_egg(source, *options.sort))
    stated.push_back(stated_rule_of(std::move(rule)));
  return stated;
}

WrittenRules write_at_sort(std::span<const RuleToWrite> rules, Sort sort) {
  WrittenRules written;
  for (size_t i = 0; i < rules.size(); ++i) {
    if (const std::optional<std::string> line = to_egg(rules[i].rule, sort)) {
      written.text += *line + '\n';
    } else if (std::ranges::any_of(rules[i].rule.parameters, &Parameter::is_constant)) {
      written.omissions.push_back({i, "egg has no symbolic constants"});
    } else {
      written.omissions.push_back({i, "egg cannot say it at " + sort.name()});
    }
  }
  written.advice = fmt::format("Load these rules with --sort '{}'.", sort.name());
  return written;
}

/// Writes at the sort of `options`, or else at the `usual_sort` at which the most rules can be
/// written.
WrittenRules write_egg_file(std::span<const RuleToWrite> rules, const FormatOptions& options) {
  std::vector<Sort> sorts;
  for (const RuleToWrite& given : rules) {
    const Sort sort = options.sort.value_or(given.usual_sort);
    if (std::ranges::count(sorts, sort) == 0) sorts.push_back(sort);
  }

  std::optional<WrittenRules> best;
  for (const Sort sort : sorts) {
    WrittenRules attempt = write_at_sort(rules, sort);
    if (!best || attempt.omissions.size() < best->omissions.size()) best = std::move(attempt);
  }
  return std::move(best).value_or(WrittenRules());
}

}  // namespace

RuleFormat egg_format() {
  return {.name = "egg",
          .keywords = {"==>", "<=>"},
          .shared_extensions = {".rules", ".egg"},
          .read = read_egg_file,
          .write = write_egg_file};
}

}  // namespace rulesmith
