#include "enumerator/check/generic/list_cases.h"

#include <algorithm>
#include <utility>

namespace rulesmith {
namespace {

/// The operators that have `list` among their operands.
std::vector<Op> operators_above(const RewriteRule& rule, uint32_t list) {
  std::vector<Op> found;
  const Pattern occurrence = Pattern::of_parameter(list);
  const auto note = [&](const Pattern& part) {
    const bool is_above = std::ranges::count(part.children, occurrence) > 0;
    if (is_above && std::ranges::count(found, part.op) == 0) found.push_back(part.op);
  };
  rule.for_each(note);
  return found;
}

/// Puts `rest` after each `first` that is an operand of `op`.
void insert_after(Pattern& pattern, Op op, const Pattern& first, const Pattern& rest) {
  std::vector<Pattern> children;
  for (Pattern& child : pattern.children) {
    insert_after(child, op, first, rest);
    const bool is_followed = pattern.applies(op) && child == first;
    children.push_back(std::move(child));
    if (is_followed) children.push_back(rest);
  }
  pattern.children = std::move(children);
}

/// The case that `list` is not empty. It becomes its own first operand, and the further ones become
/// a new list for each of `operators`.
ListCase split_off_first(ListCase whole, uint32_t list, const std::vector<Op>& operators) {
  RewriteRule& rule = whole.rule;
  const Parameter declared = rule.parameters[list];
  rule.parameters[list].is_list = false;
  for (const Op op : operators) {
    const Pattern first = Pattern::of_parameter(list);
    const Pattern rest = Pattern::of_parameter(rule.parameters.size());
    rule.parameters.push_back(declared);
    whole.is_empty.push_back(false);

    insert_after(rule.lhs, op, first, rest);
    insert_after(rule.rhs, op, first, rest);
    if (rule.condition) insert_after(*rule.condition, op, first, rest);
  }
  return whole;
}

/// Adds the cases of `partial`, whose lists before `next` are decided. Returns false if they are
/// too many.
bool add_cases(const ListCase& partial, uint32_t next, std::vector<ListCase>& cases) {
  constexpr size_t kMostCases = 256;
  const std::vector<Parameter>& parameters = partial.rule.parameters;
  std::vector<Op> operators;
  for (; next < parameters.size(); ++next) {
    if (parameters[next].is_list) operators = operators_above(partial.rule, next);
    if (!operators.empty()) break;
  }
  if (operators.empty()) {
    cases.push_back(partial);
    return cases.size() <= kMostCases;
  }

  ListCase empty = partial;
  empty.is_empty[next] = true;
  const ListCase filled =
      operators.size() == 1 ? partial : split_off_first(partial, next, operators);
  return add_cases(filled, next + 1, cases) && add_cases(empty, next + 1, cases);
}

}  // namespace

bool ListCase::is_concatenated(uint32_t parameter) const {
  return rule.parameters[parameter].is_list && !is_empty[parameter] &&
         std::ranges::count(operators_above(rule, parameter), Op::Concat) > 0;
}

std::optional<std::vector<ListCase>> list_cases(const RewriteRule& rule) {
  std::vector<ListCase> cases;
  if (!add_cases({rule, std::vector<bool>(rule.parameters.size())}, 0, cases)) return std::nullopt;
  std::ranges::stable_sort(
      cases, {}, [](const ListCase& each) { return std::ranges::count(each.is_empty, true); });
  return cases;
}

}  // namespace rulesmith
