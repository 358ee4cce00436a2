#include "solver/rewriter/engine/directed_rule.h"

#include <algorithm>

namespace rulesmith {
namespace {

using Kind = Pattern::Kind;

Pattern new_parameter(RewriteRule& rule, bool is_list) {
  rule.parameters.push_back({"", {GradualSort::Family::Any}, is_list});
  return Pattern::of_parameter(rule.parameters.size() - 1);
}

bool is_atom(const Pattern& pattern) {
  return pattern.is(Kind::Parameter) || pattern.is(Kind::Constant);
}

/// Puts a parameter for each part that has to be computed, and an equation in `conditions`.
void name_computed_parts(RewriteRule& rule, Pattern& pattern, std::vector<Pattern>& conditions) {
  const auto name = [&](Pattern& part) {
    const Pattern parameter = new_parameter(rule, false);
    conditions.push_back(Pattern::apply(Op::Equal, {parameter, std::exchange(part, parameter)}));
  };
  if (pattern.is(Kind::Width) || pattern.is(Kind::Empty)) return name(pattern);
  if (pattern.is(Kind::Bits)) {
    if (!std::ranges::all_of(pattern.children, is_atom)) {
      const Pattern value = new_parameter(rule, false);
      const Pattern width =
          is_atom(pattern.children[1]) ? pattern.children[1] : new_parameter(rule, false);
      const Pattern constant{.kind = Kind::Bits, .children = {value, width}};
      conditions.push_back(Pattern::apply(Op::Equal, {constant, std::exchange(pattern, constant)}));
    }
    return;
  }
  for (size_t i = 0; i < pattern.children.size(); ++i) {
    if (i < pattern.index_count() && !is_atom(pattern.children[i])) name(pattern.children[i]);
    name_computed_parts(rule, pattern.children[i], conditions);
  }
}

void extend_at_root(RewriteRule& rule) {
  std::vector<Pattern>& operands = rule.lhs.children;
  const auto is_list = [&](const Pattern& operand) { return rule.is_list(operand); };
  const OpInfo& row = info(rule.lhs.op);
  if (!row.is(kAssociative) || std::ranges::any_of(operands, is_list)) return;
  operands.push_back(new_parameter(rule, true));
  rule.rhs = Pattern::apply(row.op, {std::move(rule.rhs), operands.back()});
  if (row.is(kCommutative)) return;
  operands.insert(operands.begin(), new_parameter(rule, true));
  rule.rhs.children.insert(rule.rhs.children.begin(), operands.front());
}

std::vector<uint32_t> missing(const Pattern& pattern, const std::vector<bool>& bound) {
  std::vector<uint32_t> found;
  pattern.for_each([&](const Pattern& part) {
    if (part.is(Kind::Parameter) && !bound[part.parameter]) found.push_back(part.parameter);
  });
  return found;
}

/// The premise that `condition` is, once the parameters that it needs are bound.
std::optional<DirectedRule::Premise> as_premise(const Pattern& condition,
                                                const std::vector<bool>& bound) {
  if (missing(condition, bound).empty()) return {{std::nullopt, condition}};
  for (const auto [parameter, value] : definitions_in(condition)) {
    if (missing(*value, bound).empty()) return {{parameter, *value}};
  }
  return std::nullopt;
}

/// Whether a conjunct only does what RARE has no other way to: it makes two widths equal, or gives
/// a parameter a constant string.
bool is_only_spelling(const RewriteRule& rule, const Pattern& conjunct) {
  if (!conjunct.applies(Op::Equal)) return false;
  const auto is_width = [](const Pattern& side) { return side.is(Kind::Width); };
  const auto is_constant_string = [&](const Definition& definition) {
    return rule.parameters[definition.parameter].sort.sort == Sort::string() &&
           missing(*definition.value, std::vector<bool>(rule.parameters.size())).empty();
  };
  return std::ranges::all_of(conjunct.children, is_width) ||
         std::ranges::any_of(definitions_in(conjunct), is_constant_string);
}

}  // namespace

DirectedRule::DirectedRule(RewriteRule given, bool reversed) : rule(std::move(given)) {
  if (reversed) std::swap(rule.lhs, rule.rhs);
  std::vector<Pattern> conditions;
  for (const Pattern* conjunct : rule.conjuncts()) conditions.push_back(*conjunct);
  rule.condition.reset();
  name_computed_parts(rule, rule.lhs, conditions);
  extend_at_root(rule);

  std::vector<bool> bound(rule.parameters.size());
  for (const uint32_t parameter : missing(rule.lhs, bound)) bound[parameter] = true;
  for (auto next = conditions.begin(); next != conditions.end();) {
    std::optional<Premise> premise = as_premise(*next, bound);
    if (!premise) {
      ++next;
      continue;
    }
    if (premise->defines) bound[*premise->defines] = true;
    premises.push_back(std::move(*premise));
    conditions.erase(next);
    next = conditions.begin();
  }
  for (const Pattern& condition : conditions) premises.push_back({std::nullopt, condition});
  conditions.push_back(rule.rhs);
  unbound = missing(Pattern{.children = std::move(conditions)}, bound);
  std::ranges::sort(unbound);
  unbound.erase(std::unique(unbound.begin(), unbound.end()), unbound.end());
}

bool is_permutative(const RewriteRule& rule) {
  const auto symbols = [&](const Pattern& side) {
    std::vector<uint64_t> found;
    side.for_each([&](const Pattern& part) {
      found.push_back(mix(mix(static_cast<uint64_t>(part.kind), static_cast<uint64_t>(part.op)),
                          part.value.hash()));
    });
    std::ranges::sort(found);
    return found;
  };
  // Any other condition may be what orients the rule.
  const auto is_neutral = [&](const Pattern* conjunct) {
    return is_only_spelling(rule, *conjunct);
  };
  return std::ranges::all_of(rule.conjuncts(), is_neutral) &&
         symbols(rule.lhs) == symbols(rule.rhs);
}

}  // namespace rulesmith
