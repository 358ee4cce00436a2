#include "rewrite-db/page/page.h"

#include <array>
#include <filesystem>
#include <iterator>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include <fmt/compile.h>

#include "enumerator/discover/report/json_text.h"
#include "rewrite-db/report/export.h"
#include "rewrite-db/report/json.h"
#include "rewrite-db/review/ranking.h"

// The build embeds the assets in the program. The HTML file is a format string, into which the
// style, the scripts and the data are put.

namespace rulesmith::db {
namespace {

/// An estimate, used only to reserve memory.
constexpr size_t kUsualRowBytes = 200;

/// The concatenation of all assets whose names end in `extension`.
std::string assets(std::string_view extension) {
  static constexpr auto kFiles = std::to_array<std::pair<std::string_view, std::string_view>>({
#include <embedded/page.inc>
  });
  std::string text;
  for (const auto& [path, content] : kFiles) {
    if (path.ends_with(extension)) text += content;
  }
  return text;
}

/// Escapes each `<`, so that nothing in `json` can close the script element that holds it. In JSON
/// a `<` can only occur inside a string, where the escape has the same meaning.
std::string as_element_text(std::string_view json) {
  std::string text;
  text.reserve(json.size());
  for (size_t found = json.find('<'); found != std::string_view::npos; found = json.find('<')) {
    text.append(json.substr(0, found)).append("\\u003c");
    json.remove_prefix(found + 1);
  }
  text += json;
  return text;
}

std::string page_with(std::string_view data) {
  return fmt::format(fmt::runtime(assets(".html")), fmt::arg("style", assets(".css")),
                     fmt::arg("script", assets(".js")), fmt::arg("data", as_element_text(data)));
}

/// Appends `rule` to `text`, as the type `Row` in assets/data.js.
void add_row(const StoredRule& rule, std::span<const Event> events, std::string& text) {
  fmt::format_to(std::back_inserter(text), FMT_COMPILE(R"(["{}",{},{},{},"{}","{}",{},{},[{}])"),
                 rule.id, json_string(rule.lhs), json_string(rule.rhs), rule.size, rule.status,
                 name_of(rule.state()), rule.signature->number, promise(rule),
                 fmt::join(rule.runs, ","));

  // The optional members form an object at the end of the row. Each comes with a leading comma, so
  // the opening brace goes after the first comma.
  const size_t first_comma = text.size();
  add_optional_members(rule, events, text);
  if (text.size() > first_comma) {
    text.replace(first_comma, 1, ",{");
    text += '}';
  }
  text += ']';
}

std::string row_array(Database& database, std::span<const StoredRule> rules) {
  const Transaction snapshot(database, Transaction::kRead);
  const auto row = [&](const StoredRule& rule) {
    std::string text;
    add_row(rule, read_events(database, rule.number), text);
    return text;
  };
  return '[' + joined(rules, ",", row) + ']';
}

}  // namespace

std::string live_page() { return page_with(""); }

std::string offline_page(Database& database) { return page_with(page_data(database, "", "")); }

std::string page_data(Database& database, std::string_view file, std::string_view revision) {
  const Transaction snapshot(database, Transaction::kRead);
  std::vector<StoredRule> rules = read_rules(database);
  sort_rules(rules, order_of_ranking(database));
  const std::vector<Event> events = read_events(database);

  std::map<int64_t, const Signature*> signatures;
  for (const StoredRule& rule : rules) signatures[rule.signature->number] = rule.signature.get();
  const auto member = [](const auto& numbered) {
    return fmt::format(R"("{}": {{"variables": {}, "definitions": {}}})", numbered.first,
                       numbered.second->variables, numbered.second->definitions);
  };
  const std::vector<std::string_view> formats = export_formats();
  std::string text =
      fmt::format(R"({{"name": {}, "file": "{}", "revision": "{}", "runs": {}, "workload": {}, )"
                  R"("ranked_with": {}, "formats": [{}], "signatures": {{{}}}, "rows": [)",
                  json_string(std::filesystem::path(database.path()).filename().string()), file,
                  revision, run_array(read_runs(database)), string_array(read_workload(database)),
                  json_string(read_ranking_rewriter(database)), joined(formats, ", ", json_string),
                  joined(signatures, ", ", member));

  text.reserve(text.size() + rules.size() * kUsualRowBytes);
  for (const StoredRule& rule : rules) {
    if (&rule != rules.data()) text += ",\n";
    add_row(rule, events, text);
  }
  text += "]}";
  return text;
}

std::string receipt_json(Database& database, const Receipt& receipt) {
  return fmt::format(R"({{"change": {}, "warnings": {}, "rows": {}}})",
                     receipt.change ? std::to_string(*receipt.change) : "null",
                     string_array(receipt.warnings), row_array(database, receipt.rules));
}

std::string conflict_json(Database& database, const Conflict& conflict) {
  const Transaction snapshot(database, Transaction::kRead);
  return fmt::format(R"({{"error": {}, "conflicts": {}, "rows": {}}})",
                     json_string(conflict.what()), string_array(conflict.ids()),
                     row_array(database, find_rules(database, conflict.ids())));
}

}  // namespace rulesmith::db
