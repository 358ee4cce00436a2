#include "rewrite-db/review/rule_reader.h"

#include <cassert>
#include <stdexcept>
#include <string>

#include <fmt/core.h>

#include "enumerator/runtime/json.h"
#include "solver/syntax/declarations.h"
#include "solver/term/transform.h"

namespace rulesmith::db {

Document RuleReader::load(const StoredRule& rule, std::string_view text) {
  source_ = Source("stored rule " + rule.id, text);
  return Document(source_);
}

TermParser& RuleReader::parser_for(const StoredRule& rule) {
  assert(rule.signature != nullptr);
  const auto [found, is_new] =
      parsers_.try_emplace(rule.signature->number, source_, terms_, Dialect::Sygus);
  TermParser& parser = found->second;
  if (!is_new) return parser;

  parser.read_reductions_as_bits();
  std::string definitions;
  for (const Json& command : Json::parse(rule.signature->definitions))
    definitions += command.get<std::string>();
  const Document functions = load(rule, definitions);
  for (const SExpr& command : functions.commands()) read_definition(parser, command);

  std::string variables;
  for (const Json& variable : Json::parse(rule.signature->variables)) {
    variables += fmt::format("({} {})", variable.at("name").get<std::string>(),
                             variable.at("sort").get<std::string>());
  }
  parser.parameters(load(rule, '(' + variables + ')').commands().front());
  return parser;
}

Equation RuleReader::as_written(const StoredRule& rule) {
  TermParser& parser = parser_for(rule);
  const Document document = load(rule, fmt::format("({} {})", rule.lhs, rule.rhs));
  const SExpr& pair = document.commands().front();
  parser.expect(pair, 2, "two terms");
  return {parser.term(pair[0]), parser.term(pair[1])};
}

Equation RuleReader::unfolded(const StoredRule& rule) {
  const Equation sides = as_written(rule);
  if (!rule.signature->has_definitions()) return sides;
  return {inline_definitions(terms_, sides.lhs), inline_definitions(terms_, sides.rhs)};
}

RewriteRule RuleReader::pattern(const StoredRule& rule) {
  const auto [lhs, rhs] = unfolded(rule);
  try {
    return rule_of_terms(terms_, rule.id, lhs, rhs);
  } catch (const std::length_error&) {
    throw Refusal(fmt::format("{} is too large once its definitions are unfolded", rule.id));
  }
}

}  // namespace rulesmith::db
