#include <fmt/core.h>

#include "solver/syntax/printer.h"
#include "solver/syntax/rules/rare.h"

namespace rulesmith {

std::string to_rare(const RewriteRule& rule, const Pattern& part) {
  std::string children;
  for (const Pattern& child : part.children) children += ' ' + to_rare(rule, child);
  switch (part.kind) {
    case Pattern::Kind::Parameter: return quote_symbol(rule.parameters[part.parameter].name);
    case Pattern::Kind::Constant: return to_smtlib(part.value);
    case Pattern::Kind::Bits: return fmt::format("(@bv{})", children);
    case Pattern::Kind::Width: return fmt::format("(@bvsize{})", children);
    case Pattern::Kind::Empty: return fmt::format("(@seq.empty_of_type (@type_of{}))", children);
    case Pattern::Kind::Application: break;
  }
  std::string_view name = info(part.op).name();
  if (part.op == Op::IntToBv) name = "int_to_bv";
  if (part.op == Op::BvToNat) name = "ubv_to_int";
  return children.empty() ? std::string(name) : fmt::format("({}{})", name, children);
}

std::string to_rare(const RewriteRule& rule) {
  std::string parameters;
  for (const auto& [name, sort, is_list] : rule.parameters) {
    parameters += fmt::format("{}({} {}{})", parameters.empty() ? "" : " ", quote_symbol(name),
                              sort.name(), is_list ? " :list" : "");
  }
  return fmt::format("({} {} ({}) {}{} {})", rule.condition ? "define-cond-rule" : "define-rule",
                     quote_symbol(rule.name), parameters,
                     rule.condition ? to_rare(rule, *rule.condition) + ' ' : "",
                     to_rare(rule, rule.lhs), to_rare(rule, rule.rhs));
}

}  // namespace rulesmith
