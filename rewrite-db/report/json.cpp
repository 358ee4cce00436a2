#include "rewrite-db/report/json.h"

#include <algorithm>
#include <iterator>

#include <absl/container/flat_hash_map.h>
#include <fmt/format.h>

#include "enumerator/discover/report/json_text.h"
#include "rewrite-db/review/ranking.h"
#include "rewrite-db/review/refutation.h"
#include "rewrite-db/review/rule_reader.h"

// The text is written directly, since a document in memory would be slow and large for a big
// database. Columns that hold JSON already are copied as they are.

namespace rulesmith::db {
namespace {

/// An estimate, used only to reserve memory.
constexpr size_t kUsualRuleBytes = 400;

/// One entry of a rule's history. `change.implemented` is not written.
std::string event_json(const Event& event) {
  std::string text =
      fmt::format(R"({{"time": "{}", "author": {}, "action": {})", iso_time(event.time),
                  json_string(event.author), json_string(event.action));
  const Change& change = event.change;
  if (event.run) text += fmt::format(R"(, "run": {})", *event.run);
  if (change.decision) text += fmt::format(R"(, "state": "{}")", name_of(*change.decision));
  if (change.flipped) text += fmt::format(R"(, "flipped": {})", *change.flipped);
  if (change.note) text += R"(, "note": )" + json_string(*change.note);
  return text + '}';
}

std::string size_json(const SizeCounts& row) {
  const std::string normal_forms =
      row.normal_forms ? fmt::format(R"(, "normal_forms": {})", *row.normal_forms) : "";
  return fmt::format(R"({{"size": {}, "terms": {}, "classes": {}, "rules": {}{}}})", row.size,
                     row.terms, row.classes, row.rules, normal_forms);
}

std::string run_json(const StoredRun& run) {
  return fmt::format(
      R"({{"run": {}, "time": "{}", "author": {}, "version": {}, "grammar": {}, "options": {}, )"
      R"("complete": {}, "rules": {}, "implemented": {}, "regressed": {}, "refuted": {}, )"
      R"("sizes": [{}], "grammar_text": {}}})",
      run.number, iso_time(run.time), json_string(run.author), json_string(run.version),
      json_string(run.grammar), run.options, run.complete, run.rules, run.implemented,
      run.regressed, run.refuted, joined(run.sizes, ", ", size_json),
      json_string(run.grammar_text));
}

/// The definitions of the rule's signature as a JSON array, in the form that other solvers read.
std::string portable_definitions(const StoredRule& rule) {
  TermStore terms;
  const TermList parts = RuleReader(terms).as_written(rule).parts();
  return string_array(portable_definitions_used(terms, parts));
}

/// A JSON array with one rule on each line. `events` must be sorted by rule.
std::string rule_array(std::span<const StoredRule> rules, std::span<const Event> events = {}) {
  std::string text = "[";
  text.reserve(rules.size() * kUsualRuleBytes);
  absl::flat_hash_map<int64_t, std::string> definitions;  // By the number of the signature.
  for (const StoredRule& rule : rules) {
    const bool is_first = text.size() == 1;  // Only the bracket has been written.
    fmt::format_to(std::back_inserter(text),
                   R"({}{{"id": "{}", "lhs": {}, "rhs": {}, "size": {}, "status": "{}", )"
                   R"("state": "{}", "variables": {}, "promise": {}, "runs": [{}])",
                   is_first ? "\n  " : ",\n  ", rule.id, json_string(rule.lhs),
                   json_string(rule.rhs), rule.size, rule.status, name_of(rule.state()),
                   rule.signature->variables, promise(rule), fmt::join(rule.runs, ", "));
    if (rule.signature->has_definitions()) {
      std::string& array = definitions[rule.signature->number];
      if (array.empty()) array = portable_definitions(rule);
      text += R"(, "definitions": )" + array;
    }
    add_optional_members(rule, events, text);
    text += '}';
  }
  text += ']';
  return text;
}

}  // namespace

void add_optional_members(const StoredRule& rule, std::span<const Event> events,
                          std::string& text) {
  if (!rule.condition.empty()) text += R"(, "condition": )" + json_string(rule.condition);
  if (!rule.widths.empty()) text += R"(, "widths": )" + rule.widths;
  if (rule.flipped) text += R"(, "flipped": true)";
  if (!rule.note.empty()) text += R"(, "note": )" + json_string(rule.note);
  if (const Saving& saving = rule.saving; saving.amount > 0) {
    text += fmt::format(R"(, "saves": {})", saving.amount);
    if (!saving.variants.empty()) text += R"(, "variants": )" + saving.variants;
    if (!saving.sources.empty()) text += R"(, "sources": )" + saving.sources;
  }
  if (const auto& score = rule.score) {
    text += fmt::format(R"(, "score": {{"matches": {}, "files": {}, "saved": {}{}{}}})",
                        score->matches, score->files, score->saved,
                        score->examples.empty() ? "" : R"(, "examples": )", score->examples);
  }

  if (const auto point = counterexample_of(rule)) {
    const auto member = [](const Counterexample::Entry& entry) {
      return json_string(entry.name) + ": " + json_string(entry.value);
    };
    text += fmt::format(R"(, "counterexample": {{{}}}, "lhs_value": {}, "rhs_value": {})",
                        joined(point->entries, ", ", member), json_string(point->lhs_value),
                        json_string(point->rhs_value));
    if (!point->open_results.empty())
      text += R"(, "division_by_zero": )" + string_array(point->open_results);
  }

  const auto history = std::ranges::equal_range(events, rule.number, {}, &Event::rule);
  if (!history.empty())
    text += fmt::format(R"(, "history": [{}])", joined(history, ", ", event_json));
}

std::string run_array(std::span<const StoredRun> runs) {
  return fmt::format("[{}{}]", runs.empty() ? "" : "\n  ", joined(runs, ",\n  ", run_json));
}

std::string string_array(std::span<const std::string> strings) {
  return '[' + joined(strings, ", ", json_string) + ']';
}

std::string rules_json(std::span<const StoredRule> rules, std::span<const Event> events) {
  return R"({"format": 1, "rules": )" + rule_array(rules, events) + "}\n";
}

std::string runs_json(std::span<const StoredRun> runs) {
  return R"({"format": 1, "runs": )" + run_array(runs) + "}\n";
}

std::string diff_json(std::span<const StoredRule> removed, std::span<const StoredRule> added) {
  return fmt::format("{{\"format\": 1,\n \"removed\": {},\n \"added\": {}}}\n", rule_array(removed),
                     rule_array(added));
}

std::string report_json(Database& database) {
  const Transaction snapshot(database, Transaction::kRead);
  return fmt::format("{{\"format\": 1,\n \"runs\": {},\n \"workload\": {},\n \"rules\": {}}}\n",
                     run_array(read_runs(database)), string_array(read_workload(database)),
                     rule_array(read_rules(database), read_events(database)));
}

}  // namespace rulesmith::db
