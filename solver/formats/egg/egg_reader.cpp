#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/egg/egg.h"
#include "solver/formats/egg/egg_terms.h"
#include "solver/formats/text/lisp.h"

// Implements `read_egg`. A line reads `left ==> right`, with `=>` or `<=>` as other arrows, and may
// end in `if condition`.

namespace rulesmith {
namespace {

StatedRule read_egg_line(const Source& source, LispReader& line, Sort sort,
                         const std::shared_ptr<const Semantics>& semantics) {
  const SExpr left = line.next("a term");
  const SExpr arrow = line.next("==> or <=> after the left side");
  if (arrow.text() != "==>" && arrow.text() != "=>" && arrow.text() != "<=>")
    source.fail(arrow.text(), "expected ==> or <=>", "a rule reads (& ?a ?a) ==> ?a");
  EggRule parts{left, line.next("the right side"), {}, arrow.text() == "<=>"};
  const std::string sides =
      fmt::format("{} {} {}", on_one_line(left), arrow.text(), on_one_line(parts.rhs));
  if (line.has_more()) {
    const SExpr word = line.next("if");
    if (word.text() != "if") source.fail(word.text(), "expected 'if' or the end of the line");
    parts.guards.push_back(line.next("a condition"));
  }
  if (line.has_more()) source.fail(line.next().text(), "expected the end of the line");

  StatedRule rule = read_egg_rule(source, semantics, {.sort = sort, .is_strict = true}, parts);
  const SExpr& last = parts.guards.empty() ? parts.rhs : parts.guards.front();
  rule.text = Place(left.text().begin(), last.text().end());
  rule.offset = static_cast<size_t>(left.text().begin() - source.text().begin());
  rule.name = parts.guards.empty() ? sides : fmt::format("{} if {}", sides, on_one_line(last));
  rule.new_guard = {sides + " if ", "", sides};
  rule.added_guard = rule.new_guard;
  if (!parts.guards.empty())
    rule.added_guard = {fmt::format("{} if (and {} ", sides, on_one_line(last)), ")"};
  return rule;
}

}  // namespace

std::vector<StatedRule> read_egg(const Source& source, Sort sort,
                                 const std::shared_ptr<const Semantics>& semantics) {
  const LispRules lexis{.line_comments = {"//", "# "},
                        .has_escapes = false,
                        .classifies_words = true,
                        .hint_if_open = "a rule stands on one line"};
  std::vector<StatedRule> rules;
  size_t number = 1;
  for (Place rest = source.text(); !rest.empty(); ++number) {
    const Place text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
    LispReader line(source, text, lexis);
    if (text == "#" || !line.has_more()) continue;
    StatedRule& rule = rules.emplace_back(read_egg_line(source, line, sort, semantics));
    rule.file = source.name();
    rule.line = number;
  }
  return rules;
}

}  // namespace rulesmith
