#include "enumerator/run/rule_files.h"

#include <utility>
#include <vector>

#include <fmt/core.h>

#include "enumerator/check/loops.h"
#include "enumerator/run/job_options.h"
#include "solver/formats/registry.h"
#include "solver/rewriter/user_rules.h"

namespace rulesmith {
namespace {

std::vector<StatedRule> read_rule_file(const std::string& name, const FormatOptions& options) {
  const Source source = Source::read(name);
  const RuleFormat* format = detect_rule_format(source);
  // A grammar is no file of rules. The default reader says where it first is not.
  if (format == nullptr) format = &rule_formats().front();
  return format->read(source, options);
}

}  // namespace

UserRules read_user_rules(const RewriterConfig& config, std::optional<Sort> usual_sort, Warn warn) {
  const std::optional<Sort> sort = config.sort ? config.sort : usual_sort;
  SemanticsLibrary semantics(config.semantics);
  UserRules rules;
  std::vector<RewriteRule> usable;
  for (const std::string& name : config.rule_files) {
    for (StatedRule& stated : read_rule_file(name, {sort, semantics})) {
      if (stated.semantics) continue;
      RewriteRule& rule = stated.cases.front().rule;
      rules.equations->add(rule, RuleSet::Use::BothWays);
      const auto obstacle = rules.directed->add(rule, RuleSet::Use::AsWritten);
      if (obstacle) {
        warn(fmt::format("{}:{}: warning: the rewriter cannot use {}: {}", rule.file, rule.line,
                         shortened(rule.name), shortened(*obstacle)));
      } else {
        usable.push_back(std::move(rule));
      }
    }
  }

  // The rules see only the final answers of a command, so they cannot form a loop with it.
  const Budget unlimited;
  const RewriterFactory base =
      config.is_command() ? make_none_rewriter : make_rewriter(config, unlimited);
  look_for_loops(usable, with_rules(base, rules.directed));
  return rules;
}

}  // namespace rulesmith
