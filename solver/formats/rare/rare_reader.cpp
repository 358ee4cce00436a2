#include <algorithm>
#include <array>
#include <span>

#include <fmt/core.h>

#include "solver/formats/rare/coercions.h"
#include "solver/formats/rare/pattern_reader.h"
#include "solver/formats/rare/rare.h"
#include "solver/syntax/spelling.h"

// Implements `read_rare`. A file is a sequence of these commands:
//
//   (define-rule      name (parameter ...) [(def (name term) ...)] left right)
//   (define-cond-rule name (parameter ...) [(def (name term) ...)] condition left right)
//   (define-rule*     name (parameter ...) [(def (name term) ...)] left right [context])
//
// The macros of `def` are expanded while the rule is read. A context is a term with `_` in the
// place of the right side.

namespace rulesmith {
namespace {

/// Reads one command into a rule.
class RareReader {
 public:
  RareReader(const Source& source, RewriteRule& rule, const Semantics* semantics)
      : source_(source), rule_(rule), patterns_(source, rule, semantics, Within::Rule) {}

  void read(const SExpr& command) {
    const bool conditional = command.opens_with("define-cond-rule");
    const bool has_macros = command.size() > 3 && command[3].opens_with("def");
    const std::span<const SExpr> body =
        command.items().subspan(std::min<size_t>(command.size(), has_macros ? 4 : 3));
    const bool has_context = command.opens_with("define-rule*") && body.size() == 3;
    const size_t expected_terms = conditional || has_context ? 3 : 2;
    if (body.size() != expected_terms || !command[1].is_symbol() || !command[2].is_list()) {
      source_.fail(command.text(),
                   fmt::format("expected ({} name (parameter ...) {}left right)", command[0].text(),
                               conditional ? "condition " : ""),
                   body.size() == 3 && !conditional
                       ? "a rule with a condition is a define-cond-rule"
                       : "check that the parentheses close where they should");
    }

    rule_.name = command[1].name();
    for (const SExpr& parameter : command[2].items()) patterns_.read_parameter(parameter);
    if (has_macros) {
      for (const SExpr& macro : command[3].items().subspan(1)) read_macro(macro);
    }
    if (conditional) {
      rule_.condition = patterns_.read_single_term(body[0]);
      patterns_.require_formula(body[0], *rule_.condition);
    }
    rule_.lhs = patterns_.read_single_term(body[conditional ? 1 : 0]);
    rule_.rhs = patterns_.read_single_term(body[conditional ? 2 : 1]);
    if (has_context) read_context(body[2]);
    add_coercions(rule_);
  }

 private:
  void read_macro(const SExpr& expr) {
    if (expr.size() != 2 || !expr[0].is_symbol()) source_.fail(expr.text(), "expected (name term)");
    patterns_.bind(expr[0].name(), patterns_.read_single_term(expr[1]));
  }

  void read_context(const SExpr& expr) {
    patterns_.bind("_", rule_.rhs);
    rule_.rhs = patterns_.read_single_term(expr);
    if (!patterns_.has_used_hole()) {
      source_.fail(expr.text(), "this context has no _ for the right side",
                   "a rule with a condition is a define-cond-rule");
    }
  }

  const Source& source_;
  RewriteRule& rule_;
  PatternReader patterns_;
};

}  // namespace

std::vector<RewriteRule> read_rare(const Source& source, const Semantics* semantics) {
  constexpr auto kCommands =
      std::to_array<std::string_view>({"define-rule", "define-cond-rule", "define-rule*"});
  const Document document(source);
  std::vector<RewriteRule> rules;
  size_t line = 1;
  const char* counted = source.text().data();  // `line` is the line of this place.
  for (const SExpr& command : document.commands()) {
    const bool is_rule = std::ranges::any_of(
        kCommands, [&](std::string_view word) { return command.opens_with(word); });
    if (!is_rule) {
      const Place word = command.size() > 0 ? command[0].text() : command.text();
      source.fail(word, "expected define-rule, define-cond-rule or define-rule*",
                  did_you_mean(word, kCommands));
    }

    line += static_cast<size_t>(std::count(counted, command.text().begin(), '\n'));
    counted = command.text().begin();
    RewriteRule& rule = rules.emplace_back(RewriteRule{"", source.name(), line});
    try {
      RareReader(source, rule, semantics).read(command);
    } catch (const Unsupported& lacking) {
      rule = {.name = rule.name, .file = rule.file, .line = line, .unsupported = lacking.what()};
    }
  }
  return rules;
}

}  // namespace rulesmith
