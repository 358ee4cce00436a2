// The report is written as it is made, a rule to a line. A document in memory would be as large
// again as a run that has just met its memory limit, and could not hold counts beyond 64 bits.

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "enumerator/report/json.h"
#include "enumerator/report/rule_id.h"
#include "enumerator/report/writers.h"
#include "solver/syntax/printer.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

std::string json_string(std::string_view text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (std::ranges::all_of(text, is_plain)) return fmt::format("\"{}\"", text);
  return dump(text);
}

std::string_view separator(size_t position) { return position == 0 ? "\n  " : ",\n  "; }

template <class Items, class Format>
void put_array(Output output, std::string_view key, const Items& items, const Format& format) {
  std::string text = fmt::format(",\n \"{}\": [", key);
  size_t position = 0;
  for (const auto& item : items) text.append(separator(position++)).append(format(item));
  output.put(text + ']');
}

void put_rules(Output output, const TermStore& terms, std::span<const Rule> rules) {
  output.put(",\n \"rules\": [");
  output.put_batches(rules.size(), [&](size_t begin, size_t end) {
    RuleIds ids(terms);
    Printer printer(terms);
    std::string text;
    for (size_t i = begin; i < end; ++i) {
      const auto& [lhs, rhs, size, status] = rules[i];
      text += fmt::format(R"({}{{"id": "{}", "lhs": {}, "rhs": {}, "size": {}, "status": "{}"}})",
                          separator(i), ids.id(lhs, rhs), json_string(printer.text(lhs)),
                          json_string(printer.text(rhs)), size,
                          status == Status::Proved ? "proved" : "tested");
    }
    return text;
  });
  output.put("]");
}

/// The functions that the rules call, directly or not. Each comes after those that it calls.
std::set<uint32_t> functions_used(const TermStore& terms, std::span<const Rule> rules) {
  std::set<uint32_t> functions;
  std::vector<bool> seen(terms.size());
  std::vector<TermId> roots;
  for (const Rule& rule : rules) {
    for (roots = {rule.lhs, rule.rhs}; !roots.empty();) {
      const TermId root = roots.back();
      roots.pop_back();
      walk_up(
          terms, root, [&](TermId term) -> bool { return seen[index(term)]; },
          [&](TermId term) {
            seen[index(term)] = true;
            const Operator head = terms.head(term);
            if (head.op == Op::Call && functions.insert(head.indices[0]).second) {
              roots.push_back(terms.function(head).body);
            }
          });
    }
  }
  return functions;
}

}  // namespace

void write_json(Output output, const TermStore& terms, const Report& report,
                std::string_view grammar_name) {
  output.put(fmt::format(R"({{"format": 1, "grammar": {}, "complete": {})",
                         json_string(grammar_name), !report.stopped));
  put_array(output, "variables", report.variables, [&](TermId variable) {
    return fmt::format(R"({{"name": {}, "sort": "{}"}})", json_string(to_smtlib(terms, variable)),
                       terms.sort(variable).name());
  });
  put_array(output, "sizes", report.sizes, [](const SizeSummary& row) {
    return fmt::format(
        R"({{"size": {}, "terms": {}, "classes": {}{}}})", row.size, row.terms.to_string(),
        row.classes,
        row.normal_forms ? fmt::format(R"(, "normal_forms": {})", *row.normal_forms) : "");
  });
  if (const std::set<uint32_t> functions = functions_used(terms, report.rules);
      !functions.empty()) {
    put_array(output, "definitions", functions, [&](uint32_t function) {
      return json_string(definition_to_smtlib(terms, {Op::Call, function}));
    });
  }
  put_rules(output, terms, report.rules);
  output.put("}\n");
}

}  // namespace rulesmith
