#include "enumerator/check/check_json.h"

#include <algorithm>

#include <fmt/core.h>

#include "enumerator/discover/report/json_text.h"
#include "enumerator/runtime/json.h"

// Writes the report of rewrite-check as JSON, and reads such a report back as a baseline. The outer
// object is formatted as text, so that each result has a line of its own.

namespace rulesmith {
namespace {

Json to_json(const Repair& repair) {
  Json result{{"condition", repair.condition},
              {"status", repair.status()},
              {"weakest", repair.is_weakest},
              {"rule", repair.rule}};
  if (!repair.definitions.empty()) result["definitions"] = repair.definitions;
  return result;
}

Json to_json(const NativeCounterexample& point) {
  Json result{{"rule", point.rule}, {"counterexample", Json::object()}};
  for (const auto& [name, value] : point.values) result["counterexample"][name] = value;
  if (!point.lhs_value.empty()) result["lhs_value"] = point.lhs_value;
  if (!point.rhs_value.empty()) result["rhs_value"] = point.rhs_value;
  return result;
}

/// One element of `results`. Apart from the first five, members that would be empty or false are
/// left out.
Json to_json(const Finding& finding) {
  Json result{{"name", finding.name},
              {"file", finding.file},
              {"line", finding.line},
              {"verdict", name_of(finding.verdict)},
              {"id", finding.id}};
  const auto add_unless_empty = [&](const char* key, const auto& value) {
    if (!value.empty()) result[key] = value;
  };
  add_unless_empty("lhs", finding.lhs);
  add_unless_empty("rhs", finding.rhs);
  add_unless_empty("condition", finding.condition);
  add_unless_empty("definitions", finding.definitions);
  add_unless_empty("term", finding.term);
  if (const std::optional<Counterexample>& point = finding.counterexample) {
    result["variables"] = Json::array();
    result["counterexample"] = Json::object();
    for (const auto& [name, sort, value] : point->entries) {
      result["variables"].push_back({{"name", name}, {"sort", sort}});
      result["counterexample"][name] = value;
    }
    add_unless_empty("division_by_zero", point->open_results);
    add_unless_empty("lhs_value", point->lhs_value);
    add_unless_empty("rhs_value", point->rhs_value);
  }
  if (finding.native) result["native"] = to_json(*finding.native);
  if (finding.is_only_undefined) result["only_undefined"] = true;
  add_unless_empty("script", finding.script);
  add_unless_empty("rule", finding.rule);
  add_unless_empty("detail", finding.detail);
  add_unless_empty("argument", finding.argument);
  if (finding.is_for_strings_only) result["strings_only"] = true;
  add_unless_empty("leaves_out", finding.leaves_out);
  add_unless_empty("open", finding.open);
  if (finding.has_undecided_instance) result["undecided"] = true;
  add_unless_empty("proved_on", finding.proved_on);
  add_unless_empty("tested_on", finding.tested_on);
  if (finding.repair) {
    result[finding.verdict == RuleVerdict::Unsound ? "repair" : "weaker"] =
        to_json(*finding.repair);
  }
  if (finding.is_cached) result["cached"] = true;
  if (finding.in_baseline) result["in_baseline"] = true;
  return result;
}

/// One element of `grammars`. At least one size of `grammar` must have been finished.
Json to_json(const GrammarSummary& grammar) {
  Json result{{"file", grammar.file},
              {"max_size", grammar.max_size.value()},
              {"terms", grammar.terms},
              {"subterms", grammar.subterms},
              {"points", grammar.points},
              {"exhaustive", grammar.exhaustive},
              {"unchecked", grammar.unchecked()}};
  if (grammar.refused > 0) result["refused"] = grammar.refused;
  return result;
}

/// A comma and the member `survey`, or the empty string if the run has no survey.
std::string survey_member(const CheckReport& report) {
  if (!report.survey) return "";
  const SurveySummary& survey = *report.survey;
  Json breakdowns = Json::array();
  for (const BreakdownReport& each : survey.breakdowns) {
    breakdowns.push_back({{"name", each.name},
                          {"detail", each.detail},
                          {"terms", each.terms},
                          {"term", each.term},
                          {"script", each.script}});
  }
  const Json members{
      {"sorts", {{"accepted", survey.accepted_sorts}, {"refused", survey.refused_sorts}}},
      {"operators",
       {{"accepted", survey.accepted_operators},
        {"refused", survey.refused_operators},
        {"differing", survey.differing_operators}}},
      {"pairs", {{"possible", survey.pairs}, {"covered", survey.pairs_covered}}},
      {"terms",
       {{"planned", survey.planned_terms},
        {"systematic", survey.systematic_terms},
        {"random", survey.random_terms},
        {"undefined", survey.undefined}}},
      {"unchecked",
       {{"refused", survey.refused},
        {"unreadable", survey.unreadable},
        {"broken", survey.broken},
        {"unconfirmed", survey.unconfirmed}}},
      {"breakdowns", breakdowns}};
  return ",\n \"survey\": " + dump(members);
}

/// A comma and the member `unfinished`, or the empty string if the run was not stopped.
std::string unfinished_member(const CheckReport& report) {
  if (!report.stopped) return "";
  Json grammars = Json::array();
  for (const GrammarSummary& each : report.grammars) {
    if (!each.unfinished) continue;
    grammars.push_back(
        {{"file", each.file}, {"size", each.unfinished->size}, {"terms", each.unfinished->terms}});
  }
  const Json unfinished{{"rules", report.unfinished_rules}, {"grammars", grammars}};
  return ",\n \"unfinished\": " + dump(unfinished);
}

/// A comma and the member `unsupported_causes`, or the empty string if no rule is unsupported.
std::string causes_member(const CheckReport& report) {
  Json causes = Json::array();
  for (const auto& [cause, count] : report.unsupported_causes())
    causes.push_back({{"cause", cause}, {"rules", count}});
  return causes.empty() ? "" : ",\n \"unsupported_causes\": " + dump(causes);
}

std::vector<std::string> names_in(const LintRemark& remark) {
  std::vector<std::string> names;
  names.reserve(remark.rules.size());
  for (const LintRemark::Rule& rule : remark.rules) names.push_back(rule.name);
  return names;
}

/// A comma and the member `lint`, or the empty string if that has not run.
std::string lint_member(const CheckReport& report) {
  if (!report.lint) return "";
  std::string remarks;
  for (const LintRemark& remark : *report.lint) {
    Json places = Json::array();
    for (const LintRemark::Rule& rule : remark.rules)
      places.push_back({{"file", rule.file}, {"line", rule.line}});
    Json member{{"kind", name_of(remark.kind)},
                {"rules", names_in(remark)},
                {"example", remark.example},
                {"places", places}};
    if (remark.grows) member["grows"] = true;
    if (remark.in_baseline) member["in_baseline"] = true;
    remarks += (remarks.empty() ? "\n  " : ",\n  ") + dump(member);
  }
  return fmt::format(",\n \"lint\": [{}]", remarks);
}

/// Whether a result has an instance that was not proved. A report that an earlier version wrote has
/// no key `undecided`, but it lists the instances of a rule that has several.
bool shows_undecided_instance(const Json& result) {
  return result.contains("undecided") || result.contains("tested_on") ||
         (!result.contains("proved_on") && !result.contains("open"));
}

}  // namespace

std::string to_json(const CheckReport& report) {
  std::string results;
  for (const Finding& finding : report.findings) {
    results += results.empty() ? "\n  " : ",\n  ";
    results += dump(to_json(finding));
  }
  Json grammars = Json::array();
  for (const GrammarSummary& each : report.grammars) {
    if (each.max_size) grammars.push_back(to_json(each));
  }
  return fmt::format(
      "{{\"format\": 1, \"complete\": {}{}, \"checked\": {}, \"unchecked\": {}{},\n \"grammars\": "
      "{},\n \"results\": [{}]}}\n",
      !report.stopped, shard_member(report.shard), report.checked, report.unchecked(),
      unfinished_member(report) + survey_member(report) + causes_member(report) +
          lint_member(report),
      dump(grammars), results);
}

Baseline::Baseline(const Source& source) {
  constexpr std::string_view kWhat = "a report of rewrite-check --json";
  const Json report = parse_versioned(source, "results", kWhat);
  try {
    for (const Json& result : report["results"]) {
      for (const RuleVerdict verdict : {RuleVerdict::Tested, RuleVerdict::Unsound,
                                        RuleVerdict::Vacuous, RuleVerdict::Unsupported}) {
        if (result.at("verdict") != name_of(verdict)) continue;
        findings_.push_back({.name = result.at("name"),
                             .file = "",
                             .verdict = verdict,
                             .id = result.value("id", ""),
                             .lhs = result.value("lhs", ""),
                             .rhs = result.value("rhs", ""),
                             .has_undecided_instance = shows_undecided_instance(result)});
      }
    }
    for (const Json& remark : report.value("lint", Json::array()))
      remarks_.emplace_back(remark.at("kind"), remark.at("rules"));
  } catch (const Json::exception&) {
    throw InputError(fmt::format("{}: this is not {}: a result lacks its name or verdict",
                                 source.name(), kWhat));
  }
}

bool Baseline::has(const LintRemark& remark) const {
  const std::vector<std::string> names = names_in(remark);
  return std::ranges::any_of(remarks_, [&](const auto& old) {
    return old.first == name_of(remark.kind) && std::ranges::is_permutation(old.second, names);
  });
}

bool Baseline::has(const Finding& finding, FailurePolicy policy) const {
  const bool needs_undecided = finding.has_undecided_instance && policy.has(Shortfall::Undecided);
  return std::ranges::any_of(findings_, [&](const Finding& old) {
    if (old.name != finding.name || old.verdict != finding.verdict) return false;
    if (needs_undecided && !old.has_undecided_instance) return false;
    return old.id.empty() ? old.lhs == finding.lhs && old.rhs == finding.rhs : old.id == finding.id;
  });
}

}  // namespace rulesmith
