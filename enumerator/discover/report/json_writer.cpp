#include <array>
#include <vector>

#include <fmt/core.h>

#include "enumerator/discover/report/json_text.h"
#include "enumerator/discover/report/rule_id.h"
#include "enumerator/discover/report/writers.h"
#include "solver/syntax/portable.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"

// Implements `write_json` of writers.h. The text is written piece by piece, one rule to a line. A
// JSON document in memory could double the memory of a run that has just reached its limit, and
// could not hold counts beyond 64 bits.

namespace rulesmith {
namespace {

std::string_view separator(size_t position) { return position == 0 ? "\n  " : ",\n  "; }

/// Writes a comma and the member `key`, whose value is an array with `format(item)` for each item.
template <class Items, class Format>
void put_array(Output output, std::string_view key, const Items& items, const Format& format) {
  std::string text = fmt::format(",\n \"{}\": [", key);
  size_t position = 0;
  for (const auto& item : items) {
    text.append(separator(position)).append(format(item));
    ++position;
  }
  output.put(text + ']');
}

/// Returns a comma and the member `portable`, which states the rule in operators that Z3 knows.
/// Returns nothing if Z3 can read the rule as it is.
std::string portable_member(TermStore& terms, const Rule& rule) {
  constexpr std::array<std::string_view, 3> kKeys{"lhs", "rhs", "condition"};
  TermList parts;
  bool is_changed = false;
  for (const TermId part : rule.parts()) {
    parts.push_back(to_portable(terms, part));
    is_changed |= parts.back() != inline_definitions(terms, part);
  }
  const std::vector<std::string> definitions = recursive_definitions(terms, parts);
  if (definitions.empty() && !is_changed) return "";

  std::string members;
  for (size_t i = 0; i < parts.size(); ++i) {
    members +=
        fmt::format(R"("{}": {}, )", kKeys[i], json_string(to_shared_smtlib(terms, parts[i])));
  }
  return fmt::format(R"(, "portable": {{{}"definitions": [{}]}})", members,
                     joined(definitions, ", ", json_string));
}

/// Returns the members that say why a rule is worth adding, each after a comma.
std::string merit_members(Printer& printer, const Merit& merit) {
  std::string text = fmt::format(R"(, "saves": {})", merit.saves);
  if (!merit.variants.empty()) text += R"(, "variants": )" + variants_json(printer, merit);
  if (!merit.sources.empty()) text += R"(, "sources": )" + sources_json(printer, merit);
  if (merit.score) text += R"(, "score": )" + score_json(*merit.score);
  return text;
}

/// Writes the member `definitions`, if the report has any function or declared sort.
void put_definitions(Output output, const TermStore& terms, const Report& report) {
  std::vector<TermId> roots = report.variables;
  for (const Rule& rule : report.rules) {
    for (const TermId part : rule.parts()) roots.push_back(part);
    if (rule.merit)
      roots.insert(roots.end(), rule.merit->sources.begin(), rule.merit->sources.end());
  }
  std::vector<std::string> definitions = definitions_used(terms, roots);
  if (definitions.empty()) return;
  if (!has_only_portable_operators(terms)) {
    TermStore scratch = terms;
    definitions = portable_definitions_used(scratch, roots);
  }
  put_array(output, "definitions", definitions, json_string);
}

void put_rules(Output output, const TermStore& terms, std::span<const Rule> rules) {
  // Translating a rule makes terms, so each batch needs its own copy of the store. Most grammars
  // have only portable operators, and are spared these copies.
  const bool is_all_portable = has_only_portable_operators(terms);
  output.put(",\n \"rules\": [");
  output.put_batches(rules.size(), [&](size_t begin, size_t end) {
    RuleIds ids(terms);
    Printer printer(terms);
    TermStore scratch = is_all_portable ? TermStore() : terms;
    std::string text;
    for (size_t i = begin; i < end; ++i) {
      const auto& [lhs, rhs, size, status, widths, condition, merit] = rules[i];
      text += fmt::format(R"({}{{"id": "{}", "lhs": {}, "rhs": {})", separator(i),
                          ids.id(lhs, rhs, condition), json_string(printer.text(lhs)),
                          json_string(printer.text(rhs)));
      if (condition != kNoTerm) text += R"(, "condition": )" + json_string(printer.text(condition));
      text += fmt::format(R"(, "size": {}, "status": "{}"{}{}{}}})", size, name_of(status),
                          widths ? R"(, "widths": )" + widths_json(*widths) : "",
                          merit ? merit_members(printer, *merit) : "",
                          is_all_portable ? "" : portable_member(scratch, rules[i]));
    }
    return text;
  });
  output.put("]");
}

}  // namespace

void write_json(Output output, const TermStore& terms, const Report& report,
                std::string_view grammar_name) {
  output.put(fmt::format(R"({{"format": 1, "grammar": {}, "complete": {})",
                         json_string(grammar_name), !report.stopped));
  output.put(shard_member(report.shard));
  if (report.unchecked > 0) output.put(fmt::format(R"(, "unchecked": {})", report.unchecked));

  put_array(output, "variables", report.variables,
            [&](TermId variable) { return variable_json(terms, variable); });
  put_array(output, "sizes", report.sizes, [](const SizeSummary& row) {
    return fmt::format(
        R"({{"size": {}, "terms": {}, "classes": {}{}}})", row.size, row.terms.to_string(),
        row.classes,
        row.normal_forms ? fmt::format(R"(, "normal_forms": {})", *row.normal_forms) : "");
  });

  put_definitions(output, terms, report);
  put_rules(output, terms, report.rules);
  output.put("}\n");
}

}  // namespace rulesmith
