#include "enumerator/check/instances/roles.h"

#include <algorithm>

namespace rulesmith {
namespace {

using Kind = Pattern::Kind;

/// The parameters whose values the pattern's depends on. A width depends on none.
void add_inputs(const Pattern& pattern, std::vector<uint32_t>& inputs) {
  if (pattern.is(Kind::Parameter)) inputs.push_back(pattern.parameter);
  if (pattern.is(Kind::Width)) return;
  for (const Pattern& child : pattern.children) add_inputs(child, inputs);
}

std::vector<uint32_t> inputs_of(const Pattern& pattern) {
  std::vector<uint32_t> inputs;
  add_inputs(pattern, inputs);
  return inputs;
}

std::vector<Definition> all_definitions(const RewriteRule& rule) {
  std::vector<Definition> all;
  for (const Pattern* conjunct : rule.conjuncts())
    std::ranges::copy(definitions_in(*conjunct), std::back_inserter(all));
  return all;
}

}  // namespace

std::vector<Role> roles_of(const RewriteRule& rule) {
  std::vector<Role> roles(rule.parameters.size(), Role::Unused);
  const auto is_integer = [&](uint32_t parameter) {
    return rule.parameters[parameter].sort.admits(Sort::integer()) &&
           !rule.parameters[parameter].is_list;
  };
  const auto fix = [&](const Pattern& pattern) {
    for (const uint32_t parameter : inputs_of(pattern)) {
      if (is_integer(parameter)) roles[parameter] = Role::Number;
    }
  };
  const auto look_at = [&](const Pattern& part) {
    if (part.is(Kind::Parameter) && roles[part.parameter] == Role::Unused)
      roles[part.parameter] = Role::Variable;
    if (part.is(Kind::Bits)) fix(part.children[1]);
    for (const Pattern& index : part.indices()) fix(index);
  };
  rule.lhs.for_each(look_at);
  rule.rhs.for_each(look_at);
  if (rule.condition) rule.condition->for_each(look_at);

  // An equation among integers ties them together: if one is fixed, all are.
  const std::vector<Definition> definitions = all_definitions(rule);
  const auto is_number = [&](uint32_t parameter) { return roles[parameter] == Role::Number; };
  for (std::vector<Role> before; std::exchange(before, roles) != roles;) {
    for (const auto [parameter, value] : definitions) {
      const std::vector<uint32_t> inputs = inputs_of(*value);
      if (is_number(parameter) && std::ranges::all_of(inputs, is_integer)) fix(*value);
      if (rule.parameters[parameter].sort.sort == Sort::integer() &&
          std::ranges::all_of(inputs, is_number))
        fix(Pattern::of_parameter(parameter));
    }
  }
  rule.lhs.for_each([&](const Pattern& part) {
    if (!part.is(Kind::Bits) || !part.children[0].is(Kind::Parameter)) return;
    const uint32_t value = part.children[0].parameter;
    if (is_integer(value) && !is_number(value)) roles[value] = Role::Bits;
  });
  return roles;
}

bool is_concrete(const RewriteRule& rule, std::span<const Role> roles) {
  std::vector<bool> determined(roles.size());
  // A width depends on the indices inside its term: (= n (@bvsize (@bv 0 n))) determines nothing.
  const auto is_determined = [&](const Pattern& value) {
    bool has_open_number = false;
    value.for_each([&](const Pattern& part) {
      has_open_number |= part.is(Kind::Parameter) && roles[part.parameter] == Role::Number &&
                         !determined[part.parameter];
    });
    return !has_open_number && std::ranges::all_of(inputs_of(value), [&](uint32_t input) -> bool {
      return determined[input];
    });
  };
  const std::vector<Definition> definitions = all_definitions(rule);
  for (size_t round = 0; round < definitions.size(); ++round) {
    for (const auto [parameter, value] : definitions) {
      if (roles[parameter] == Role::Number && is_determined(*value)) determined[parameter] = true;
    }
  }
  for (size_t i = 0; i < roles.size(); ++i) {
    const Parameter& parameter = rule.parameters[i];
    if (roles[i] == Role::Unused) continue;
    if (parameter.is_list || parameter.sort.family != GradualSort::Family::Exact) return false;
    if (roles[i] != Role::Variable && !determined[i]) return false;
  }
  return true;
}

}  // namespace rulesmith
