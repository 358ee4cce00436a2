#include "rewrite-db/report/export.h"

#include <algorithm>
#include <cassert>
#include <cctype>
#include <span>
#include <utility>

#include <fmt/core.h>

#include "enumerator/prove/solvers/query.h"
#include "enumerator/prove/widths/resize.h"
#include "rewrite-db/report/json.h"
#include "rewrite-db/report/population_counts.h"
#include "rewrite-db/report/read_back.h"
#include "rewrite-db/report/text.h"
#include "rewrite-db/review/direction.h"
#include "rewrite-db/review/rule_reader.h"
#include "solver/formats/registry.h"
#include "solver/syntax/declared_symbols.h"
#include "solver/syntax/printer.h"

namespace rulesmith::db {
namespace {

/// The remark that `rule` is not in the export.
std::string left_out(const StoredRule& rule, std::string_view cause) {
  return fmt::format("warning: {} is left out, since {}: {}", rule.id, cause,
                     shortened(equation_text(rule)));
}

constexpr std::string_view kQueryFormat = "smt2";
constexpr std::string_view kJsonFormat = "json";

/// The lines of the rule's note, and a warning if the rule is not proved. No line has a line break,
/// so that no part of a note can be read as a rule.
std::vector<std::string> comments_on(const StoredRule& rule) {
  std::vector<std::string> lines;
  if (!rule.note.empty()) {
    lines.emplace_back();
    for (const char c : printable_lines(rule.note, "\n")) {
      if (c == '\n') {
        lines.emplace_back();
      } else {
        lines.back() += c;
      }
    }
  }
  if (rule.status != kProved) lines.emplace_back("Tested, and not proved.");
  return lines;
}

/// Renames all parameters to v1, v2 and so on, unless each has a plain name. A grammar's names may
/// mean something else in a rule file, or not be readable there.
void rename_unusual_parameters(RewriteRule& rule) {
  const auto is_usual = [](const Parameter& parameter) {
    const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    const std::string& name = parameter.name;
    return std::ranges::all_of(name, is_plain) && quote_symbol(name) == name && name != "def" &&
           name != "true" && name != "false" && !find_operator(name, 2);
  };
  if (std::ranges::all_of(rule.parameters, is_usual)) return;
  for (size_t i = 0; i < rule.parameters.size(); ++i)
    rule.parameters[i].name = fmt::format("v{}", i + 1);
}

/// `stored` in the form that the writer of a rule language takes. Throws Refusal if the rule is too
/// large for a pattern.
RuleToWrite prepare(const StoredRule& stored, RuleReader& reader, TermStore& terms) {
  const Rule unfolded = reader.unfolded(stored);
  const Rule respelled = without_population_counts(terms, unfolded);
  RuleToWrite result{.rule = as_pattern(terms, stored.id, respelled),
                     .comments = comments_on(stored)};
  RewriteRule& rule = result.rule;
  rule.name = "rule-" + stored.id;
  rename_unusual_parameters(rule);
  result.usual_sort = rule.parameters.empty() ? terms.sort(reader.as_written(stored).lhs)
                                              : rule.parameters.front().sort.sort;

  const std::string widths = stored.widths.empty() ? "" : widths_text(stored);
  const bool is_tied_to_width = respelled.parts() != unfolded.parts();
  if (widths == "all" && !is_tied_to_width) {
    result.at_every_width = rule;
    generalise_width(*result.at_every_width);
  } else if (!widths.empty()) {
    result.comments.push_back("Widths: " + widths + '.');
  }
  return result;
}

/// Sets `result.text` to the rules in the language `format`, and appends to `result.remarks`.
void write_rules(std::span<const StoredRule> rules, const RuleFormat& format,
                 std::optional<Sort> sort, Export& result) {
  TermStore terms;
  RuleReader reader(terms);
  SemanticsLibrary semantics;
  const FormatOptions options{sort, semantics};
  std::vector<RuleToWrite> prepared;
  std::vector<const StoredRule*> origins;  // `prepared[i]` was made from `*origins[i]`.
  for (const StoredRule& stored : rules) {
    const Rule as_written = reader.as_written(stored);
    if (computed_constant_on_left(terms, as_written)) {
      result.remarks.push_back(left_out(stored, "its left side computes with a symbolic constant"));
      continue;
    }
    if (!DeclaredSymbols(terms, as_written.parts()).commands().empty()) {
      result.remarks.push_back(
          left_out(stored, "a rule file cannot declare its sorts or functions"));
      continue;
    }
    try {
      RuleToWrite rule = prepare(stored, reader, terms);
      const std::optional<std::string> obstacle =
          format.has_exact_operators ? std::nullopt : obstacle_to_writing(rule, format, options);
      if (obstacle) {
        result.remarks.push_back(left_out(stored, *obstacle));
        continue;
      }
      prepared.push_back(std::move(rule));
      origins.push_back(&stored);
    } catch (const Refusal&) {
      result.remarks.push_back(left_out(stored, "it is too large"));
    }
  }

  WrittenRules written = format.write(prepared, options);
  result.text = std::move(written.text);
  result.written = prepared.size() - written.omissions.size();
  for (const auto& [index, cause] : written.omissions)
    result.remarks.push_back(left_out(*origins[index], cause));
  if (!written.advice.empty()) result.remarks.push_back(written.advice);
}

/// An SMT-LIB script that asks for a counterexample to each rule.
std::string queries_for(std::span<const StoredRule> rules) {
  TermStore terms;
  RuleReader reader(terms);
  std::string text = "; Each check-sat answers unsat if its rule holds.\n(set-logic ALL)\n";
  for (const StoredRule& rule : rules) {
    text += "\n; " + rule.id + '\n';
    for (const std::string& comment : comments_on(rule)) text += "; " + comment + '\n';
    const Claim claim = claim_of(terms, reader.unfolded(rule));
    text += fmt::format("(push 1)\n{}(pop 1)\n", counterexample_script(terms, claim));
  }
  return text;
}

}  // namespace

std::vector<std::string_view> export_formats() {
  std::vector<std::string_view> names;
  for (const RuleFormat& format : rule_formats()) names.push_back(format.name);
  names.push_back(kQueryFormat);
  names.push_back(kJsonFormat);
  return names;
}

Export export_rules(std::vector<StoredRule> rules, std::string_view format,
                    std::optional<Sort> sort) {
  Export result;
  for (const StoredRule& rule : rules) {
    if (rule.status == kRefuted) result.remarks.push_back(left_out(rule, "it is refuted"));
  }
  std::erase_if(rules, [](const StoredRule& rule) { return rule.status == kRefuted; });

  result.written = rules.size();
  if (format == kQueryFormat) {
    result.text = queries_for(rules);
  } else if (format == kJsonFormat) {
    result.text = rules_json(rules);
  } else {
    const RuleFormat* language = find_rule_format(format);
    assert(language != nullptr);
    write_rules(rules, *language, sort, result);
  }
  return result;
}

}  // namespace rulesmith::db
