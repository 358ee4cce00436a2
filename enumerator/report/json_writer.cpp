// The report is written as it is made, a rule to a line. A document in memory would be as large
// again as a run that has just met its memory limit, and could not hold counts beyond 64 bits.

#include <set>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "enumerator/report/rule_id.h"
#include "enumerator/report/writers.h"
#include "solver/syntax/printer.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

std::string json_string(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void put(std::FILE* file, std::string_view text) { std::fwrite(text.data(), 1, text.size(), file); }

template <class Items, class Format>
void put_array(std::FILE* file, std::string_view key, const Items& items, const Format& format) {
  put(file, fmt::format(",\n \"{}\": [", key));
  std::string_view separator = "\n  ";
  for (const auto& item : items) {
    put(file, std::exchange(separator, ",\n  "));
    put(file, format(item));
  }
  put(file, "]");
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

void write_json(std::FILE* file, const TermStore& terms, const Report& report,
                std::string_view grammar_name) {
  put(file, fmt::format(R"({{"format": 1, "grammar": {}, "complete": {})",
                        json_string(grammar_name), !report.stopped));
  put_array(file, "variables", report.variables, [&](TermId variable) {
    return fmt::format(R"({{"name": {}, "sort": "{}"}})", json_string(to_smtlib(terms, variable)),
                       terms.sort(variable).name());
  });
  put_array(file, "sizes", report.sizes, [](const SizeSummary& row) {
    return fmt::format(R"({{"size": {}, "terms": {}, "classes": {}}})", row.size,
                       row.terms.to_string(), row.classes);
  });
  if (const std::set<uint32_t> functions = functions_used(terms, report.rules);
      !functions.empty()) {
    put_array(file, "definitions", functions, [&](uint32_t function) {
      return json_string(definition_to_smtlib(terms, {Op::Call, function}));
    });
  }
  RuleIds ids(terms);
  put_array(file, "rules", report.rules, [&](const Rule& rule) {
    return fmt::format(R"({{"id": "{}", "lhs": {}, "rhs": {}, "size": {}, "status": "{}"}})",
                       ids.id(rule.lhs, rule.rhs), json_string(to_smtlib(terms, rule.lhs)),
                       json_string(to_smtlib(terms, rule.rhs)), rule.size,
                       rule.status == Status::Proved ? "proved" : "tested");
  });
  put(file, "}\n");
}

}  // namespace rulesmith
