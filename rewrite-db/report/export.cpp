#include "rewrite-db/report/export.h"

#include <algorithm>

#include <fmt/core.h>

#include "enumerator/prove/solvers/query.h"
#include "enumerator/prove/widths/resize.h"
#include "rewrite-db/report/json.h"
#include "rewrite-db/report/text.h"
#include "rewrite-db/review/rule_reader.h"
#include "solver/formats/egg/egg.h"
#include "solver/formats/rare/cvc5_form.h"
#include "solver/syntax/printer.h"

namespace rulesmith::db {
namespace {

std::string left_out(const StoredRule& rule, std::string_view cause) {
  return fmt::format("warning: {} is left out, since {}: {}", rule.id, cause,
                     shortened(equation_text(rule)));
}

/// Each line of a note is a comment, so that no part of it is read as a rule.
std::string comments_on(const StoredRule& rule) {
  return (rule.note.empty() ? "" : "; " + printable_lines(rule.note, "\n; ") + '\n') +
         (rule.status == kProved ? "" : "; Tested, and not proved.\n");
}

/// A grammar's names may mean something else in a rule file, or not be readable there.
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

struct Written {
  const StoredRule* stored;
  RewriteRule rule;
  Sort usual_sort;  // That of its first variable, or else its own.
};

std::vector<Written> patterns_of(std::span<const StoredRule> rules, Export& result) {
  TermStore terms;
  RuleReader reader(terms);
  std::vector<Written> written;
  for (const StoredRule& stored : rules) {
    try {
      RewriteRule rule = reader.pattern(stored);
      rule.name = "rule-" + stored.id;
      rename_unusual_parameters(rule);
      const Sort sort = rule.parameters.empty() ? terms.sort(reader.as_written(stored).lhs)
                                                : rule.parameters.front().sort.sort;
      written.push_back({&stored, std::move(rule), sort});
    } catch (const Refusal&) {
      result.remarks.push_back(left_out(stored, "it is too large"));
    }
  }
  return written;
}

void write_rare(std::span<const StoredRule> rules, Export& result) {
  for (Written& each : patterns_of(rules, result)) {
    if (const std::optional<std::string> obstacle = obstacle_for_cvc5(each.rule)) {
      result.remarks.push_back(left_out(*each.stored, *obstacle));
      continue;
    }
    const std::string widths = each.stored->widths.empty() ? "" : widths_text(*each.stored);
    result.text += comments_on(*each.stored);
    if (widths == "all") {
      generalise_width(each.rule);
    } else if (!widths.empty()) {
      result.text += "; Widths: " + widths + ".\n";
    }
    result.text += to_cvc5_rare(std::move(each.rule)) + '\n';
  }
}

void write_egg(std::span<const StoredRule> rules, std::optional<Sort> wanted, Export& result) {
  const std::vector<Written> written = patterns_of(rules, result);
  std::vector<Sort> sorts;
  for (const Written& each : written) {
    const Sort sort = wanted.value_or(each.usual_sort);
    if (std::ranges::count(sorts, sort) == 0) sorts.push_back(sort);
  }
  std::optional<Export> best;
  for (const Sort sort : sorts) {
    Export attempt;
    for (const Written& each : written) {
      if (const std::optional<std::string> line = to_egg(each.rule, sort)) {
        attempt.text += *line + '\n';
      } else {
        attempt.remarks.push_back(left_out(*each.stored, "egg cannot say it at " + sort.name()));
      }
    }
    attempt.remarks.push_back(fmt::format("Load these rules with --sort '{}'.", sort.name()));
    if (!best || attempt.remarks.size() < best->remarks.size()) best = std::move(attempt);
  }
  if (!best) return;
  result.text = std::move(best->text);
  result.remarks.insert(result.remarks.end(), best->remarks.begin(), best->remarks.end());
}

void write_smt2(std::span<const StoredRule> rules, Export& result) {
  TermStore terms;
  RuleReader reader(terms);
  result.text = "; Each check-sat answers unsat if its rule holds.\n(set-logic ALL)\n";
  for (const StoredRule& rule : rules) {
    const auto [lhs, rhs] = reader.unfolded(rule);
    result.text += fmt::format("\n; {}\n{}(push 1)\n{}(pop 1)\n", rule.id, comments_on(rule),
                               difference_script(terms, on_words(terms, {lhs, rhs})));
  }
}

}  // namespace

Export export_rules(std::vector<StoredRule> rules, ExportFormat format,
                    std::optional<Sort> egg_sort) {
  Export result;
  for (const StoredRule& rule : rules) {
    if (rule.status == kRefuted) result.remarks.push_back(left_out(rule, "it is refuted"));
  }
  std::erase_if(rules, [](const StoredRule& rule) { return rule.status == kRefuted; });
  switch (format) {
    case ExportFormat::Rare: write_rare(rules, result); break;
    case ExportFormat::Egg: write_egg(rules, egg_sort, result); break;
    case ExportFormat::Smt2: write_smt2(rules, result); break;
    case ExportFormat::Json: result.text = rules_json(rules); break;
  }
  return result;
}

}  // namespace rulesmith::db
