#include <algorithm>

#include <fmt/core.h>

#include "solver/formats/egg/egg.h"
#include "solver/syntax/printer.h"

// Prints a rule with egg's symbols where there are any, and then reads the line back, to check that
// it means the same rule without its sorts.

namespace rulesmith {
namespace {

/// A number of the line's own sort is a plain numeral or a ratio. Other constants are in SMT-LIB.
std::string constant_text(const Value& value, Sort sort) {
  const bool is_number = sort.is_numeric() || sort.is(SortKind::BitVec);
  if (value.sort() != sort || !is_number) return to_smtlib(value);
  const Rational number = value.number();
  return number.numerator().to_string() +
         (number.is_integer() ? "" : '/' + number.denominator().to_string());
}

/// The symbol of egg for the operator of `part`, or else its spelling in SMT-LIB.
std::string head_text(const Pattern& part, Sort sort) {
  const SortKind family = sort.is_numeric() ? SortKind::Int : sort.kind();
  for (const EggSymbol& symbol : egg_symbols()) {
    const bool fits =
        symbol.op == part.op && symbol.operands == family && symbol.arity == part.children.size();
    if (fits && part.op != Op::Div) return std::string(symbol.name);
  }

  std::string indices;
  for (const Pattern& index : part.indices()) indices += ' ' + to_smtlib(index.value);
  const std::string_view name = info(part.op).name();
  return indices.empty() ? std::string(name) : fmt::format("(_ {}{})", name, indices);
}

std::string egg_text(const RewriteRule& rule, const Pattern& part, Sort sort) {
  if (part.is(Pattern::Kind::Parameter)) return '?' + rule.parameters[part.parameter].name;
  if (part.is(Pattern::Kind::Constant)) return constant_text(part.value, sort);
  std::string arguments;
  for (const Pattern& argument : part.arguments())
    arguments += ' ' + egg_text(rule, argument, sort);
  return arguments.empty() ? head_text(part, sort)
                           : fmt::format("({}{})", head_text(part, sort), arguments);
}

/// Whether the patterns are the same, with the names and sorts of their parameters.
bool is_same_pattern(const RewriteRule& first, const Pattern& a, const RewriteRule& second,
                     const Pattern& b) {
  if (a.kind != b.kind || a.op != b.op || a.value != b.value) return false;
  if (a.is(Pattern::Kind::Parameter)) {
    const Parameter& left = first.parameters[a.parameter];
    const Parameter& right = second.parameters[b.parameter];
    return left.name == right.name && left.sort.name() == right.sort.name() &&
           left.is_list == right.is_list && left.is_constant == right.is_constant;
  }
  return std::ranges::equal(a.children, b.children, [&](const Pattern& x, const Pattern& y) {
    return is_same_pattern(first, x, second, y);
  });
}

}  // namespace

std::optional<std::string> to_egg(const RewriteRule& rule, Sort sort) {
  std::string line =
      fmt::format("{} ==> {}", egg_text(rule, rule.lhs, sort), egg_text(rule, rule.rhs, sort));
  if (rule.condition) line += " if " + egg_text(rule, *rule.condition, sort);

  // The line has no sorts, so only reading it back shows that it means the same.
  try {
    const RewriteRule again = read_egg(Source("", line), sort).at(0);
    const bool faithful =
        is_same_pattern(rule, rule.lhs, again, again.lhs) &&
        is_same_pattern(rule, rule.rhs, again, again.rhs) &&
        (!rule.condition || is_same_pattern(rule, *rule.condition, again, *again.condition));
    return faithful ? std::optional(line) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace rulesmith
