#include "solver/formats/semantics/typing.h"

#include <algorithm>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/semantics/lowering.h"
#include "solver/term/sort_rules.h"

// If all sorts are exact, a pattern is made into a term, which the store checks. Otherwise the
// signatures of the operators tell a family of sorts. Their letters are explained at
// OpInfo::signature.

namespace rulesmith {
namespace {

constexpr GradualSort kAnySort{GradualSort::Family::Any};
constexpr GradualSort kAnyBits{GradualSort::Family::BitVec};
constexpr GradualSort kAnyFloat{GradualSort::Family::Float};

/// The family of sorts that the root of `pattern`, which has no call, promises.
GradualSort promised_sort(std::span<const Parameter> parameters, const Pattern& pattern) {
  switch (pattern.kind) {
    case Pattern::Kind::Parameter: return parameters[pattern.parameter].sort;
    case Pattern::Kind::Constant: return {.sort = pattern.value.sort()};
    case Pattern::Kind::Bits: return kAnyBits;
    case Pattern::Kind::Width: return {.sort = Sort::integer()};
    case Pattern::Kind::Empty: return promised_sort(parameters, pattern.children[0]);
    case Pattern::Kind::Application: break;
  }
  const OpInfo& row = info(pattern.op);
  const char letter = row.signature.back();
  if (const std::optional<Sort> fixed = fixed_sort(letter)) return {.sort = *fixed};
  if (letter == '?')
    return row.theory == Theory::BitVec || row.theory == Theory::Floats ? kAnyBits : kAnySort;
  if (letter == 'f') return kAnyFloat;
  if (row.collection_letter() != 0) return kAnySort;

  // The operands that share the sort of the result. An Int beside a Real is converted.
  GradualSort shared = letter == 'V' ? kAnyBits : kAnySort;
  if (letter == 'F') shared = kAnyFloat;
  const size_t first = row.parameters().find(letter);
  for (const Pattern& operand : pattern.arguments().subspan(first)) {
    const GradualSort sort = promised_sort(parameters, operand);
    const bool says_more = sort != kAnySort && !shared.is_exact();
    if (says_more || sort == GradualSort{.sort = Sort::real()}) shared = sort;
  }
  return shared;
}

/// The sort of `pattern`, or nothing if it is certainly ill-sorted.
std::optional<GradualSort> checked_sort(const Semantics& semantics,
                                        std::span<const Parameter> parameters,
                                        const Pattern& pattern) {
  Lowering lowering(semantics, {parameters.begin(), parameters.end()});
  const Meaning meaning = lowering.lower(pattern);
  bool is_exact = true;
  bool has_open_index = false;
  pattern.for_each([&](const Pattern& part) {
    if (!part.is(Pattern::Kind::Parameter)) return;
    const Parameter& parameter = parameters[part.parameter];
    is_exact &= parameter.sort.is_exact() && !parameter.is_list;
    has_open_index |= parameter.sort == GradualSort{.sort = Sort::integer()};
  });
  const std::span<const Parameter> arbitrary = lowering.parameters().subspan(parameters.size());
  is_exact &= std::ranges::all_of(arbitrary, [](const Parameter& p) { return p.sort.is_exact(); });
  if (!is_exact) return promised_sort(lowering.parameters(), meaning.value);

  try {
    TermBuilder builder(lowering.parameters());
    for (const Pattern* formula : {&meaning.is_defined, &meaning.is_safe}) {
      if (builder.terms().sort(builder.build(*formula)) != Sort::boolean()) return std::nullopt;
    }
    return GradualSort{.sort = builder.terms().sort(builder.build(meaning.value))};
  } catch (const SortError&) {
    if (!has_open_index) return std::nullopt;
    return promised_sort(lowering.parameters(), meaning.value);
  }
}

/// The sort of the result of the operation `number`, or nothing if it is ill-sorted on `operands`.
/// Each operand stands as a new parameter, unless it is a number that may serve as an index.
std::optional<GradualSort> sort_of_call(const Semantics& semantics,
                                        std::span<const Parameter> parameters, uint32_t number,
                                        std::span<const Typed> operands) {
  const Operation& operation = semantics.operation(number);
  const auto is_exact = [](const Type& type) { return type.sort.is_exact(); };
  if (operation.result_type && is_exact(*operation.result_type) &&
      std::ranges::all_of(operation.operand_types, is_exact)) {
    return operation.result_type->sort;
  }

  std::vector<Parameter> stand_ins;
  std::vector<Pattern> children;
  for (const Typed& operand : operands) {
    const bool is_number = operand.type.sort == GradualSort{.sort = Sort::integer()};
    std::optional<Value> value =
        is_number ? fixed_value(semantics, parameters, operand.pattern) : std::nullopt;
    children.push_back(value ? Pattern::constant(std::move(*value))
                             : Pattern::of_parameter(stand_ins.size()));
    stand_ins.push_back({"", operand.type.sort});
  }
  return checked_sort(semantics, stand_ins, Pattern::call(number, std::move(children)));
}

}  // namespace

GradualSort sort_of(const Semantics& semantics, std::span<const Parameter> parameters,
                    const Pattern& pattern) {
  if (pattern.is(Pattern::Kind::Parameter)) return parameters[pattern.parameter].sort;
  return checked_sort(semantics, parameters, pattern).value_or(kAnySort);
}

std::optional<Typed> resolve_call(const Semantics& semantics, std::span<const Parameter> parameters,
                                  std::span<const uint32_t> overloads,
                                  std::span<const Typed> operands, const Type& wanted) {
  for (const uint32_t number : overloads) {
    const Operation& operation = semantics.operation(number);
    Type type = operation.result_type.value_or(Type{.sort = kAnySort});
    const bool takes_operands =
        std::ranges::equal(operation.operand_types, operands, &Type::accepts, {}, &Typed::type);
    if (!takes_operands || !wanted.accepts(type)) continue;

    const std::optional<GradualSort> sort = sort_of_call(semantics, parameters, number, operands);
    if (!sort || !type.sort.overlaps(*sort) || !wanted.sort.overlaps(*sort)) continue;
    if (!type.sort.is_exact() && *sort != kAnySort) type.sort = *sort;

    std::vector<Pattern> children;
    for (const Typed& operand : operands) children.push_back(operand.pattern);
    return Typed{Pattern::call(number, std::move(children)), std::move(type)};
  }
  return std::nullopt;
}

std::string types_in_prose(std::span<const Typed> operands) {
  std::string text = operands.empty() ? "no operand" : "";
  for (size_t i = 0; i < operands.size(); ++i) {
    if (i > 0) text += i + 1 == operands.size() ? " and " : ", ";
    text += operands[i].type.text();
  }
  return text;
}

std::string describe_misfit(std::string_view name, std::span<const Typed> operands) {
  return fmt::format("no definition of '{}' takes {}", name, types_in_prose(operands));
}

}  // namespace rulesmith
