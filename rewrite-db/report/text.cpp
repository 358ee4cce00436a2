#include "rewrite-db/report/text.h"

#include <algorithm>
#include <cassert>
#include <vector>

#include <fmt/format.h>

#include "enumerator/runtime/json.h"
#include "rewrite-db/review/measures.h"
#include "rewrite-db/review/ranking.h"
#include "rewrite-db/review/refutation.h"

namespace rulesmith::db {
namespace {

/// Turns the stored options of a run back into command-line flags. An option that is off is not
/// stored, so a Boolean value is always true.
std::string flags_of(const StoredRun& run) {
  std::string text;
  const Json options = Json::parse(run.options);
  for (const auto& option : options.items()) {
    std::string flag = " --" + option.key();
    std::ranges::replace(flag, '_', '-');
    const Json& given = option.value();
    for (const Json& value : given.is_array() ? given : Json::array({given})) {
      text += flag;
      if (!value.is_boolean())
        text += ' ' + (value.is_string() ? value.get<std::string>() : dump(value));
    }
  }
  return text;
}

/// A stored JSON array, which is empty text if it has no items.
Json items_of(const std::string& array) {
  return array.empty() ? Json::array() : Json::parse(array);
}

std::string variant_text(const Json& variant) {
  const std::string condition = variant.value("condition", "");
  return fmt::format("{} -> {}{}{}", variant.value("lhs", ""), variant.value("rhs", ""),
                     condition.empty() ? "" : " if ", condition);
}

std::string example_text(const Json& example) {
  return fmt::format("{}: {} -> {}", example.value("file", ""), example.value("term", ""),
                     example.value("result", ""));
}

std::string event_text(const Event& event) {
  const Change& change = event.change;
  std::string text = fmt::format("{}  {}  {}", iso_time(event.time), event.author, event.action);
  if (event.run) text += fmt::format(" in run {}", *event.run);
  if (change.decision == State::Accepted && change.flipped == true) text += ", flipped";
  if (change.note && !change.note->empty()) text += ": " + *change.note;
  return text;
}

}  // namespace

std::string counted(size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string printable_lines(std::string_view text, std::string_view separator) {
  std::string shown;
  for (size_t end = text.find_first_of("\r\n"); end != std::string_view::npos;
       end = text.find_first_of("\r\n")) {
    shown.append(printable(text.substr(0, end))).append(separator);
    text.remove_prefix(end);
    text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
  }
  return shown + printable(text);
}

std::string equation_text(const StoredRule& rule) {
  const std::string condition = rule.condition.empty() ? "" : " if " + rule.condition;
  return printable(rule.lhs + " -> " + rule.rhs + condition);
}

std::string rule_line(const StoredRule& rule) {
  return fmt::format("{}  {:<11}  {:<7}  {}{}\n", rule.id, name_of(rule.state()), rule.status,
                     equation_text(rule),
                     rule.note.empty() ? "" : "  ; " + printable_lines(rule.note, " / "));
}

std::string refutation_text(const StoredRule& rule) {
  const Counterexample point = *counterexample_of(rule);
  std::vector<std::string> facts;
  facts.reserve(point.entries.size() + point.open_results.size());
  for (const auto& entry : point.entries) facts.push_back(entry.name + " = " + entry.value);
  facts.insert(facts.end(), point.open_results.begin(), point.open_results.end());
  return printable(fmt::format("{} and {} differ{}{}", point.lhs_value, point.rhs_value,
                               facts.empty() ? "" : " at ", fmt::join(facts, ", ")));
}

std::string widths_text(const StoredRule& rule) {
  assert(!rule.widths.empty());
  const Json widths = Json::parse(rule.widths);
  if (widths.at("verdict") == "all") return "all";

  std::vector<std::string> formats;
  for (const Json& pair : widths.value("formats", Json::array()))
    formats.push_back(FloatFormat{pair.at(0), pair.at(1)}.brief_name());
  if (widths.at("verdict") == "checked" && !formats.empty()) {
    const auto modes = widths.value("modes", std::vector<std::string>());
    return printable(fmt::format("checked in the formats {}{}{}", fmt::join(formats, ", "),
                                 modes.empty() ? "" : "; with ", fmt::join(modes, ", ")));
  }
  if (widths.at("verdict") == "checked")
    return fmt::format("checked at {}",
                       fmt::join(widths.at("checked").get<std::vector<int>>(), ", "));

  std::string text = formats.empty() ? fmt::format("specific: it fails at width {}",
                                                   widths.at("fails_at").get<int>())
                                     : "specific: it fails in the format " + formats.front();
  for (const auto& entry : widths.at("counterexample").items())
    text += fmt::format(", {} = {}", entry.key(), entry.value().get<std::string>());
  return printable(text);
}

std::string rule_page(const StoredRule& rule, std::span<const Event> events,
                      std::span<const StoredRun> runs) {
  constexpr size_t kIndent = 13;
  std::string text;
  std::string_view last_label;
  // Adds a row. A label that repeats the one above is left blank.
  const auto add = [&](std::string_view label, std::string_view value) {
    text += fmt::format("{:<{}}{}\n", label == last_label ? "" : label, kIndent,
                        printable_lines(value, '\n' + std::string(kIndent, ' ')));
    last_label = label;
  };

  add("id", rule.id);
  add("rule", equation_text(rule) + (rule.flipped ? "  (flipped)" : ""));
  for (const Json& variable : Json::parse(rule.signature->variables)) {
    add("variables", fmt::format("{}: {}{}", variable.at("name").get<std::string>(),
                                 variable.at("sort").get<std::string>(),
                                 variable.value("const", false) ? ", a constant" : ""));
  }
  for (const Json& command : Json::parse(rule.signature->definitions))
    add("definitions", command.get<std::string>());
  add("size", std::to_string(rule.size));
  add("status", rule.status == kRefuted ? "refuted: " + refutation_text(rule) : rule.status);
  if (!rule.widths.empty()) add("widths", widths_text(rule));
  if (const Saving& saving = rule.saving; saving.amount > 0) {
    add("saves", std::to_string(saving.amount));
    for (const Json& source : items_of(saving.sources)) add("from", source.get<std::string>());
    for (const Json& variant : items_of(saving.variants)) add("variants", variant_text(variant));
  } else if (saving.amount < 0) {
    add("saves", fmt::format("nothing; the other direction saves {}", -saving.amount));
  }
  add("state", name_of(rule.state()));
  if (!rule.note.empty()) add("note", rule.note);
  if (const auto& score = rule.score) {
    add("score", fmt::format("matches: {}, files: {}, nodes saved: {}", score->matches,
                             score->files, score->saved));
    for (const Json& example : items_of(score->examples)) add("matches", example_text(example));
  }
  for (const int64_t number : rule.runs) {
    const StoredRun& run = *std::ranges::find(runs, number, &StoredRun::number);
    add("seen in", fmt::format("run {}: {}{}", run.number, run.grammar, flags_of(run)));
  }
  for (const Event& event : events) add("history", event_text(event));
  return text;
}

std::string ranking_table(std::span<const StoredRule> rules, Order order) {
  const bool has_scores = order != Order::Promise;
  const bool shows_matches = order == Order::Files;
  constexpr std::string_view kRow = "{:<16}  {:>7}  {:>7}  {:>7}  {:<11}  {}\n";
  std::string text =
      has_scores ? fmt::format(kRow, "id", "saved", "matches", "files", "state", "rule")
                 : fmt::format(kRow, "id", "promise", "removes", "demands", "state", "rule");
  for (const StoredRule& rule : rules) {
    const std::string_view state = name_of(rule.state());
    const Measures measures = measures_of(rule);
    if (has_scores) {
      assert(rule.score.has_value());
      text += fmt::format(kRow, rule.id, rule.score->saved, rule.score->matches, rule.score->files,
                          state, equation_text(rule));
      const Json examples = items_of(shows_matches ? rule.score->examples : "");
      if (!examples.empty()) text += "    " + printable(example_text(examples.front())) + '\n';
    } else {
      text += fmt::format(kRow, rule.id, fmt::format("{:.4f}", promise(rule)), measures.reduction,
                          measures.demands, state, equation_text(rule));
    }
  }
  return text;
}

std::string runs_table(std::span<const StoredRun> runs) {
  constexpr std::string_view kRow =
      "{:>3}  {:<20}  {:<10}  {:>4}  {:>7}  {:>11}  {:>9}  {:>7}  {}\n";

  std::string text = fmt::format(kRow, "run", "time", "author", "size", "rules", "implemented",
                                 "regressed", "refuted", "command");
  for (const StoredRun& run : runs) {
    text +=
        fmt::format(kRow, run.number, iso_time(run.time), printable(run.author),
                    run.sizes.empty() ? "-" : std::to_string(run.sizes.back().size), run.rules,
                    run.implemented, run.regressed, run.refuted,
                    printable(run.grammar + flags_of(run)) + (run.complete ? "" : "  (stopped)"));
  }
  return text;
}

}  // namespace rulesmith::db
