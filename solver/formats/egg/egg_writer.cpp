#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "solver/formats/egg/egg.h"
#include "solver/formats/egg/total_rule.h"
#include "solver/formats/semantics/typing.h"
#include "solver/syntax/printer.h"

// Prints terms with the symbols of a semantics where there are any, and else with SMT-LIB's. The
// text has no sorts, so only reading it back shows that it means the same.

namespace rulesmith {
namespace {

/// A number of the file's own sort is a plain numeral or a ratio. Other constants are in SMT-LIB.
std::string constant_text(const EggSpelling& spelling, const Value& value) {
  const Sort sort = spelling.sort;
  const bool is_number = sort.is_numeric() || sort.is(SortKind::BitVec);
  if (value.sort() != sort || !is_number) return to_smtlib(value);
  if (sort.is(SortKind::BitVec) && !spelling.is_signed)
    return value.bits().as_unsigned().to_string();
  return spell_value(spelling.semantics, value, {.is_signed = true});
}

/// Whether the patterns are the same, with the names and sorts of their parameters.
bool is_same_pattern(const RewriteRule& first, const Pattern& a, const RewriteRule& second,
                     const Pattern& b) {
  if (a.kind != b.kind || a.op != b.op || a.value != b.value) return false;
  if (a.is(Pattern::Kind::Parameter)) {
    const Parameter& left = first.parameters[a.parameter];
    const Parameter& right = second.parameters[b.parameter];
    return left.name == right.name && left.sort == right.sort &&
           left.is_constant == right.is_constant;
  }
  return std::ranges::equal(a.children, b.children, [&](const Pattern& x, const Pattern& y) {
    return is_same_pattern(first, x, second, y);
  });
}

WrittenRules write_at_sort(std::span<const RuleToWrite> rules, Sort sort, std::string_view comment,
                           const EggRuleWriter& write_rule) {
  WrittenRules written;
  for (size_t i = 0; i < rules.size(); ++i) {
    try {
      const std::string text = write_rule(rules[i], sort);
      for (const std::string& line : rules[i].comments) {
        if (!comment.empty()) written.text += fmt::format("{}{}\n", comment, line);
      }
      written.text += text + '\n';
    } catch (const Unsupported& lacking) {
      written.omissions.push_back({i, lacking.what()});
    }
  }
  return written;
}

}  // namespace

std::string egg_symbol(const Semantics& semantics, const RewriteRule& rule, const Pattern& part) {
  const auto takes = [&](const Type& type, const Pattern& operand) {
    return !type.is_constant && type.sort.overlaps(sort_of(semantics, rule.parameters, operand));
  };
  for (const Operation& operation : semantics.operations()) {
    if (!operation.is_macro && operator_meant_by(operation) == part.op &&
        std::ranges::equal(operation.operand_types, part.children, takes))
      return operation.name;
  }

  std::string indices;
  for (const Pattern& index : part.indices()) indices += ' ' + to_smtlib(index.value);
  const std::string_view name = info(part.op).name();
  return indices.empty() ? std::string(name) : fmt::format("(_ {}{})", name, indices);
}

std::string egg_text(const EggSpelling& spelling, const RewriteRule& rule, const Pattern& part) {
  if (part.is(Pattern::Kind::Constant)) return constant_text(spelling, part.value);
  if (part.is(Pattern::Kind::Parameter)) {
    const Parameter& parameter = rule.parameters[part.parameter];
    if (parameter.is_list || !parameter.sort.is_exact())
      throw Unsupported("its sorts are not fixed");
    return '?' + parameter.name;
  }
  if (part.is(Pattern::Kind::Bits) || part.is(Pattern::Kind::Width) ||
      part.is(Pattern::Kind::Empty))
    throw Unsupported("its sorts are not fixed");
  if (part.op == Op::ConstArray) throw Unsupported("it has a constant array");

  // At other sorts, the symbols for Bool and for `ite` would suggest an integer that serves as a
  // test.
  const bool has_own_symbol = part.op != Op::Ite && (info(part.op).theory != Theory::Core ||
                                                     (info(part.op).parameters().ends_with('B')
                                                          ? spelling.sort == Sort::boolean()
                                                          : spelling.sort.is_numeric()));
  const std::string head =
      egg_symbol(has_own_symbol ? spelling.semantics : Semantics(), rule, part);
  std::string arguments;
  for (const Pattern& argument : part.arguments())
    arguments += ' ' + egg_text(spelling, rule, argument);
  return arguments.empty() ? head : fmt::format("({}{})", head, arguments);
}

bool is_same_rule(const RewriteRule& written, const StatedRule& read) {
  const RewriteRule& again = read.cases.front().rule;
  if (read.semantics) return false;
  return is_same_pattern(written, written.lhs, again, again.lhs) &&
         is_same_pattern(written, written.rhs, again, again.rhs) &&
         std::ranges::all_of(written.parameters, [&](const Parameter& parameter) {
           const auto found = std::ranges::find(again.parameters, parameter.name, &Parameter::name);
           return found == again.parameters.end() || found->sort == parameter.sort;
         });
}

SortedFile write_at_best_sort(std::span<const RuleToWrite> rules, std::optional<Sort> wanted,
                              std::string_view comment, const EggRuleWriter& write_rule) {
  std::vector<Sort> sorts;
  for (const RuleToWrite& given : rules) {
    const Sort sort = wanted.value_or(given.usual_sort);
    if (std::ranges::count(sorts, sort) == 0) sorts.push_back(sort);
  }

  std::optional<SortedFile> best;
  for (const Sort sort : sorts) {
    WrittenRules attempt = write_at_sort(rules, sort, comment, write_rule);
    if (!best || attempt.omissions.size() < best->rules.omissions.size())
      best = {std::move(attempt), sort};
  }
  return std::move(best).value_or(SortedFile{{}, wanted.value_or(Sort::integer())});
}

}  // namespace rulesmith
