#include "enumerator/run/rule_files.h"

#include <algorithm>
#include <filesystem>
#include <memory>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "enumerator/check/loops.h"
#include "enumerator/run/job_options.h"
#include "solver/formats/registry.h"
#include "solver/formats/semantics/lowered_case.h"
#include "solver/rewriter/user_rules.h"

namespace rulesmith {
namespace {

/// A grammar is no file of rules. The default reader says where it first is not.
const RuleFormat& format_of_rule_file(const Source& source) {
  const RuleFormat* format = detect_rule_format(source);
  return format != nullptr ? *format : rule_formats().front();
}

/// The cases of `stated` in SMT-LIB's operators. `obstacle` is set to why a case is missing.
std::vector<RewriteRule> for_rewriting(const StatedRule& stated, std::string& obstacle) {
  std::vector<RewriteRule> rules;
  for (const RuleCase& each : stated.cases) {
    if (!stated.semantics) {
      rules.push_back(each.rule);
      continue;
    }
    try {
      for (RewriteRule& rule : LoweredCase(*stated.semantics, each).for_rewriting())
        rules.push_back(std::move(rule));
    } catch (const Unsupported& lacking) {
      obstacle = fmt::format("Rulesmith lacks {}", lacking.what());
    }
  }
  for (RewriteRule& rule : rules) {
    rule.name = stated.name;
    rule.file = stated.file;
    rule.line = stated.line;
  }
  return rules;
}

/// A language whose matcher tries both orders of an operator's operands has no use for a rule that
/// swaps them. So those count among its rules.
std::vector<StatedRule> commutations_of(const std::shared_ptr<const Semantics>& semantics) {
  std::vector<StatedRule> rules;
  for (size_t number = 0; number < semantics->operations().size(); ++number) {
    const Operation& operation = semantics->operation(number);
    if (!operation.is_commutative || operation.arity() != 2) continue;
    const Pattern first = Pattern::of_parameter(0);
    const Pattern second = Pattern::of_parameter(1);
    rules.push_back(
        stated_rule_of({.name = operation.name + " commutes",
                        .parameters = {operation.parameters[0], operation.parameters[1]},
                        .lhs = Pattern::call(number, {first, second}),
                        .rhs = Pattern::call(number, {second, first})},
                       semantics));
  }
  return rules;
}

/// Adds the rules of one file to `rules`, and to `usable` those that the rewriter takes as they
/// are.
void add_rule_file(const Source& source, const FormatOptions& options, Warn warn, UserRules& rules,
                   std::vector<RewriteRule>& usable) {
  constexpr size_t kMostWarnings = 20;
  std::vector<std::string> warnings;
  const std::vector<StatedRule> read = format_of_rule_file(source).read(source, options);
  for (const StatedRule& stated : read) {
    std::string obstacle;
    bool is_used = false;
    for (RewriteRule& rule : for_rewriting(stated, obstacle)) {
      rules.equations->add(rule, RuleSet::Use::BothWays);
      const std::optional<std::string> refusal = rules.directed->add(rule, RuleSet::Use::AsWritten);
      obstacle = refusal.value_or(obstacle);
      is_used |= !refusal;
      if (!refusal && !stated.semantics) usable.push_back(std::move(rule));
    }
    if (is_used || obstacle.empty()) continue;
    warnings.push_back(fmt::format("{}:{}: warning: the rewriter cannot use {}: {}", stated.file,
                                   stated.line, shortened(stated.name), shortened(obstacle)));
  }

  const auto foreign =
      std::ranges::find_if(read, [](const StatedRule& rule) { return rule.semantics != nullptr; });
  const bool is_foreign = foreign != read.end();
  for (const StatedRule& stated :
       is_foreign ? commutations_of(foreign->semantics) : std::vector<StatedRule>()) {
    std::string ignored;
    for (const RewriteRule& rule : for_rewriting(stated, ignored)) {
      rules.equations->add(rule, RuleSet::Use::BothWays);
      rules.directed->add(rule, RuleSet::Use::AsWritten);
    }
  }

  if (is_foreign && warnings.size() > kMostWarnings) {
    warnings = {fmt::format(
        "{}: warning: the rewriter cannot use {} of its {} rules, most of which rewrite-check "
        "calls unsupported",
        source.name(), warnings.size(), read.size())};
  }
  for (const std::string& warning : warnings) warn(warning);
}

}  // namespace

UserRules read_user_rules(const RewriterConfig& config, std::optional<Sort> usual_sort, Warn warn) {
  SemanticsLibrary semantics(config.semantics);
  const FormatOptions options{config.sort ? config.sort : usual_sort, semantics};
  UserRules rules;
  std::vector<RewriteRule> usable;
  for (const std::string& name : config.rule_files)
    add_rule_file(Source::read(name), options, warn, rules, usable);

  // The rules see only the final answers of a command, so they cannot form a loop with it.
  const Budget unlimited;
  const RewriterFactory base =
      config.is_command() ? make_none_rewriter : make_rewriter(config, unlimited);
  look_for_loops(usable, with_rules(base, rules.directed));
  return rules;
}

std::vector<std::string> semantics_of_rule_files(const RewriterConfig& config) {
  std::vector<std::string> names;
  for (const std::string& name : config.rule_files) {
    // A pipe can be read only once.
    if (std::error_code ignored; !std::filesystem::is_regular_file(name, ignored)) continue;
    const std::string_view own = format_of_rule_file(Source::read(name)).grammar_semantics;
    if (!own.empty()) names.emplace_back(own);
  }
  return names;
}

}  // namespace rulesmith
