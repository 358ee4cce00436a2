#include "rewrite-db/review/rule_reader.h"

#include <cassert>
#include <map>
#include <stdexcept>
#include <string>

#include <fmt/core.h>

#include "enumerator/runtime/json.h"
#include "solver/syntax/declarations.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith::db {
namespace {

/// A pattern has no declared functions. But a rule holds for every function f exactly if it does
/// for every array f, with `(select (select f x) y)` in place of `(f x y)`.
void replace_calls_by_reads(TermStore& terms, Rule& rule) {
  std::map<Operator, TermId> arrays;
  absl::flat_hash_map<TermId, TermId> images;
  const auto image_of = [&](TermId term, Terms arguments) {
    const Operator head = terms.head(term);
    if (head.op != Op::Call) return arguments.empty() ? term : terms.make(head, arguments);
    if (!arrays.contains(head)) {
      Sort sort = terms.sort(term);
      for (size_t i = arguments.size(); i-- > 0;)
        sort = Sort::array(terms.sort(arguments[i]), sort);
      arrays.emplace(head, terms.variable(terms.function(head).name, sort));
    }
    TermId read = arrays.at(head);
    for (const TermId argument : arguments) read = terms.make(Op::Select, {read, argument});
    return read;
  };
  for (TermId* part : {&rule.lhs, &rule.rhs, &rule.condition}) {
    if (*part != kNoTerm) *part = fold(terms, *part, images, image_of);
  }
}

}  // namespace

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
  for (const SExpr& command : functions.commands()) {
    if (command.opens_with("declare-fun")) {
      read_declaration(parser, command);
    } else if (!read_sorts(parser, command)) {
      read_definition(parser, command);
    }
  }

  for (const Json& variable : Json::parse(rule.signature->variables)) {
    const Document declaration =
        load(rule, fmt::format("({} {})", variable.at("name").get<std::string>(),
                               variable.at("sort").get<std::string>()));
    const SExpr& pair = declaration.commands().front();
    parser.expect(pair, 2, "a name and a sort");
    const std::string_view name = parser.symbol(pair[0]);
    const Sort sort = parser.sort(pair[1]);
    if (variable.value("const", false)) {
      parser.bind(name, terms_.symbolic_constant(std::string(name), sort));
    } else {
      parser.bind_variable(name, sort);
    }
  }
  return parser;
}

Rule RuleReader::as_written(const StoredRule& rule) {
  TermParser& parser = parser_for(rule);
  const bool has_condition = !rule.condition.empty();
  const Document document =
      load(rule, fmt::format("({} {} {})", rule.lhs, rule.rhs, rule.condition));
  const SExpr& parts = document.commands().front();
  parser.expect(parts, has_condition ? 3 : 2, has_condition ? "three terms" : "two terms");
  Rule read{parser.term(parts[0]), parser.term(parts[1]), static_cast<Size>(rule.size),
            rule.status == kProved ? Status::Proved : Status::Tested};
  if (has_condition) read.condition = parser.term(parts[2], Sort::boolean(), "a condition");
  return read;
}

Rule RuleReader::unfolded(const StoredRule& rule) {
  Rule read = as_written(rule);
  if (!rule.signature->has_definitions()) return read;
  read.lhs = inline_definitions(terms_, read.lhs);
  read.rhs = inline_definitions(terms_, read.rhs);
  if (read.is_conditional()) read.condition = inline_definitions(terms_, read.condition);
  return read;
}

RewriteRule RuleReader::pattern(const StoredRule& rule) {
  Rule read = unfolded(rule);
  if (rule.signature->has_definitions()) replace_calls_by_reads(terms_, read);
  return as_pattern(terms_, rule.id, read);
}

RewriteRule as_pattern(const TermStore& terms, const std::string& id, const Rule& rule) {
  try {
    return rule_of_terms(terms, id, rule.lhs, rule.rhs, rule.condition);
  } catch (const std::length_error&) {
    throw Refusal(fmt::format("{} is too large once its definitions are unfolded", id));
  }
}

}  // namespace rulesmith::db
