#include "enumerator/check/instances/parameter_kinds.h"

#include <algorithm>
#include <cassert>
#include <iterator>

#include "solver/rewriter/engine/directed_rule.h"

// Classifies parameters by where they occur, and by the equations in the rule's condition.

namespace rulesmith {
namespace {

void add_inputs(const Pattern& pattern, std::vector<uint32_t>& inputs) {
  if (pattern.is(Pattern::Kind::Parameter)) inputs.push_back(pattern.parameter);
  if (pattern.is(Pattern::Kind::Width) || is_format_query(pattern.op)) return;
  for (const Pattern& child : pattern.children) add_inputs(child, inputs);
}

/// The parameters whose values the value of `pattern` depends on. A width or a format depends on no
/// value.
std::vector<uint32_t> inputs_of(const Pattern& pattern) {
  std::vector<uint32_t> inputs;
  add_inputs(pattern, inputs);
  return inputs;
}

}  // namespace

std::vector<Definition> definitions_in_condition(const RewriteRule& rule) {
  std::vector<Definition> all;
  for (const Pattern* conjunct : rule.conjuncts())
    std::ranges::copy(definitions_in(*conjunct), std::back_inserter(all));
  return all;
}

std::vector<ParameterKind> parameter_kinds(const RewriteRule& rule) {
  std::vector<ParameterKind> kinds(rule.parameters.size(), ParameterKind::Unused);
  const auto is_size = [&](uint32_t parameter) { return kinds[parameter] == ParameterKind::Size; };
  const auto may_be_integer = [&](uint32_t parameter) {
    return rule.parameters[parameter].sort.admits(Sort::integer()) &&
           !rule.parameters[parameter].is_list;
  };
  const auto mark_inputs_as_sizes = [&](const Pattern& pattern) {
    for (const uint32_t parameter : inputs_of(pattern)) {
      if (may_be_integer(parameter)) kinds[parameter] = ParameterKind::Size;
    }
  };

  // The integers in an index or in the width of an `@bv` are sizes.
  const auto classify = [&](const Pattern& part) {
    if (part.is(Pattern::Kind::Parameter) && kinds[part.parameter] == ParameterKind::Unused)
      kinds[part.parameter] = ParameterKind::Variable;
    if (part.is(Pattern::Kind::Bits)) mark_inputs_as_sizes(part.children[1]);
    for (const Pattern& index : part.indices()) mark_inputs_as_sizes(index);
  };
  rule.for_each(classify);

  // An equation among integers ties them together: if one side has only sizes, so has the other.
  const std::vector<Definition> definitions = definitions_in_condition(rule);
  std::vector<ParameterKind> before;
  while (before != kinds) {
    before = kinds;
    for (const auto [parameter, value] : definitions) {
      const std::vector<uint32_t> inputs = inputs_of(*value);
      if (is_size(parameter) && std::ranges::all_of(inputs, may_be_integer))
        mark_inputs_as_sizes(*value);
      const bool is_integer = rule.parameters[parameter].sort.sort == Sort::integer();
      if (is_integer && std::ranges::all_of(inputs, is_size))
        mark_inputs_as_sizes(Pattern::of_parameter(parameter));
    }
  }

  for (const Pattern* bits : binding_constants(rule.lhs)) {
    const uint32_t value = bits->children[0].parameter;
    if (may_be_integer(value) && !is_size(value)) kinds[value] = ParameterKind::BitsValue;
  }
  return kinds;
}

bool is_concrete(const RewriteRule& rule, std::span<const ParameterKind> kinds) {
  assert(kinds.size() == rule.parameters.size());

  // Finds the sizes for which the condition leaves only one value.
  std::vector<bool> determined(kinds.size());
  // A width depends on the indices inside its term: (= n (@bvsize (@bv 0 n))) determines nothing.
  const auto is_determined = [&](const Pattern& value) {
    bool has_open_size = false;
    value.for_each([&](const Pattern& part) {
      has_open_size |= part.is(Pattern::Kind::Parameter) &&
                       kinds[part.parameter] == ParameterKind::Size && !determined[part.parameter];
    });
    return !has_open_size && std::ranges::all_of(inputs_of(value), [&](uint32_t input) -> bool {
      return determined[input];
    });
  };
  const std::vector<Definition> definitions = definitions_in_condition(rule);
  for (size_t round = 0; round < definitions.size(); ++round) {
    for (const auto [parameter, value] : definitions) {
      if (kinds[parameter] == ParameterKind::Size && is_determined(*value))
        determined[parameter] = true;
    }
  }

  for (size_t i = 0; i < kinds.size(); ++i) {
    const Parameter& parameter = rule.parameters[i];
    if (kinds[i] == ParameterKind::Unused) continue;
    // The only sequences are strings.
    const GradualSort::Family family = parameter.sort.family;
    const bool has_one_sort =
        family == GradualSort::Family::Exact || family == GradualSort::Family::Seq;
    if (parameter.is_list || !has_one_sort) return false;
    if (kinds[i] != ParameterKind::Variable && !determined[i]) return false;
  }
  return true;
}

}  // namespace rulesmith
