#include <algorithm>

#include <fmt/core.h>

#include "enumerator/discover/report/json_text.h"
#include "rewrite-db/page/page.h"
#include "rewrite-db/report/json.h"
#include "rewrite-db/report/text.h"
#include "tools/common/messages.h"
#include "tools/db/commands.h"

// The subcommands of rewrite-db that only read the database, and the output helpers of commands.h.

namespace rulesmith::db {
namespace {

/// The rules that pass `filter`, sorted by `--order` and cut to `--limit`. Throws Refusal if
/// `filter.run` names no run.
std::vector<StoredRule> chosen_rules(const Arguments& arguments, const RuleFilter& filter) {
  Database database = arguments.open();
  if (filter.run) require_run(database, *filter.run);
  std::vector<StoredRule> rules = read_rules(database, filter);
  sort_rules(rules, arguments.order == Order::Score ? order_of_ranking(database) : arguments.order);
  rules.resize(std::min(rules.size(), arguments.limit));
  return rules;
}

std::vector<StoredRule> rules_to_export(const Arguments& arguments) {
  if (!arguments.ids.empty()) {
    Database database = arguments.open();
    return find_rules(database, arguments.ids);
  }
  RuleFilter filter = arguments.filter;
  const State state = filter.state.value_or(State::Accepted);
  // Accepted rules are selected by their decision and not by their state. A run that loads the
  // export finds its rules implemented, and the next export must still have them.
  if (state == State::Accepted) {
    filter.state.reset();
    filter.decision = state;
  }
  std::vector<StoredRule> rules = chosen_rules(arguments, filter);
  if (rules.empty()) tell(fmt::format("warning: there is no {} rule to export", name_of(state)));
  return rules;
}

}  // namespace

std::optional<OutputFile> Arguments::output(const std::string& name) const {
  std::vector<std::string> inputs = files;
  inputs.push_back(database);
  return optional_output(name, inputs);
}

void deliver(const Arguments& arguments, absl::FunctionRef<std::string()> text,
             absl::FunctionRef<std::string()> json) {
  if (const std::optional<OutputFile> file = arguments.output(arguments.json)) file->write(json());
  if (arguments.json != "-") OutputFile("-").write(text());
}

ExitCode list_command(const Arguments& arguments) {
  const std::vector<StoredRule> rules = chosen_rules(arguments, arguments.filter);
  const auto line = [&](const StoredRule& rule) {
    return arguments.only_ids ? rule.id + '\n' : rule_line(rule);
  };
  deliver(arguments, [&] { return joined(rules, "", line); }, [&] { return rules_json(rules); });
  return kDone;
}

ExitCode show_command(const Arguments& arguments) {
  Database database = arguments.open();
  const std::vector<StoredRule> rules = find_rules(database, arguments.ids);
  const std::vector<Event> events = read_events(database, rules.front().number);
  deliver(
      arguments, [&] { return rule_page(rules.front(), events, read_runs(database)); },
      [&] { return rules_json(rules, events); });
  return kDone;
}

ExitCode export_command(const Arguments& arguments) {
  const Export result = export_rules(rules_to_export(arguments), arguments.format, arguments.sort);
  OutputFile("-").write(result.text);
  for (const std::string& remark : result.remarks) tell(remark);
  return kDone;
}

ExitCode report_command(const Arguments& arguments) {
  Database database = arguments.open();
  const std::optional<OutputFile> json = arguments.output(arguments.json);
  const std::optional<OutputFile> html = arguments.output(arguments.html);
  if (json) json->write(report_json(database));
  if (html) html->write(offline_page(database));
  return kDone;
}

ExitCode runs_command(const Arguments& arguments) {
  Database database = arguments.open();
  const std::vector<StoredRun> runs = read_runs(database);
  deliver(arguments, [&] { return runs_table(runs); }, [&] { return runs_json(runs); });
  return kDone;
}

ExitCode diff_command(const Arguments& arguments) {
  const int64_t first = arguments.runs[0];
  const int64_t second = arguments.runs[1];
  const auto removed = chosen_rules(arguments, {.run = first, .not_in_run = second});
  const auto added = chosen_rules(arguments, {.run = second, .not_in_run = first});
  const auto lines = [](std::span<const StoredRule> rules, const char* sign) {
    return joined(rules, "", [&](const StoredRule& rule) { return sign + rule_line(rule); });
  };
  deliver(
      arguments, [&] { return lines(removed, "- ") + lines(added, "+ "); },
      [&] { return diff_json(removed, added); });
  tell(fmt::format("{} only in run {}, {} only in run {}.", counted(removed.size(), "rule"), first,
                   added.size(), second));
  return kDone;
}

}  // namespace rulesmith::db
