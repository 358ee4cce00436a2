#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/rare/rare.h"
#include "solver/syntax/printer.h"

// Prints rules and patterns in RARE. Also has `depth_of` and `add_conjunct` of rare.h.

namespace rulesmith {
namespace {

std::string literal_text(const Value& value, RealSpelling reals) {
  if (reals == RealSpelling::SmtLib || value.kind() != SortKind::Real) return to_smtlib(value);
  const Rational& number = value.real();
  const std::string ratio =
      number.numerator().abs().to_string() + '/' + number.denominator().to_string();
  return number.sign() < 0 ? "(- " + ratio + ')' : ratio;
}

}  // namespace

size_t depth_of(const Pattern& pattern) {
  size_t deepest = 0;
  for (const Pattern& child : pattern.children) deepest = std::max(deepest, depth_of(child));
  return deepest + 1;
}

void add_conjunct(RewriteRule& rule, Pattern conjunct) {
  if (!rule.condition) {
    rule.condition = std::move(conjunct);
  } else if (rule.condition->applies(Op::And)) {
    rule.condition->children.push_back(std::move(conjunct));
  } else {
    rule.condition = Pattern::apply(Op::And, {*rule.condition, std::move(conjunct)});
  }
}

std::string to_rare(const RewriteRule& rule, const Pattern& part, RealSpelling reals,
                    const Semantics* semantics) {
  std::string children;
  for (const Pattern& child : part.children)
    children += ' ' + to_rare(rule, child, reals, semantics);
  switch (part.kind) {
    case Pattern::Kind::Parameter: return quote_symbol(rule.parameters[part.parameter].name);
    case Pattern::Kind::Constant: return literal_text(part.value, reals);
    case Pattern::Kind::Bits: return fmt::format("(@bv{})", children);
    case Pattern::Kind::Width: return fmt::format("(@bvsize{})", children);
    case Pattern::Kind::Empty:
      return fmt::format("(@{}.empty_of_type (@type_of{}))",
                         part.op == Op::SetUnion ? "set" : "seq", children);
    case Pattern::Kind::Application: break;
  }

  if (has_hidden_indices(part.op) && part.op != Op::Call)
    return fmt::format("({}{})", to_smtlib(part.fixed_head()), children);

  // RARE has the names of SMT-LIB 2.7 for the conversions.
  std::string_view name = info(part.op).name();
  if (part.op == Op::Call) name = semantics->operation(part.parameter).name;
  if (part.op == Op::IntToBv) name = "int_to_bv";
  if (part.op == Op::BvToNat) name = "ubv_to_int";
  return children.empty() ? std::string(name) : fmt::format("({}{})", name, children);
}

std::string to_rare(const RewriteRule& rule, RealSpelling reals, const Semantics* semantics) {
  std::string parameters;
  for (const auto& [name, sort, is_list, is_constant] : rule.parameters) {
    const std::string_view mark = is_constant ? " :const" : "";
    parameters += fmt::format("{}({} {}{})", parameters.empty() ? "" : " ", quote_symbol(name),
                              sort.name(), is_list ? " :list" : mark);
  }

  const std::string_view command = rule.condition ? "define-cond-rule" : "define-rule";
  const std::string condition =
      rule.condition ? to_rare(rule, *rule.condition, reals, semantics) + ' ' : "";
  return fmt::format("({} {} ({}) {}{} {})", command, quote_symbol(rule.name), parameters,
                     condition, to_rare(rule, rule.lhs, reals, semantics),
                     to_rare(rule, rule.rhs, reals, semantics));
}

}  // namespace rulesmith
