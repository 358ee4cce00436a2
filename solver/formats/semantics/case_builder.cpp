#include "solver/formats/semantics/case_builder.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "solver/formats/semantics/lowering.h"
#include "solver/formats/semantics/typing.h"

namespace rulesmith {

Typed CaseBuilder::new_variable(std::string_view name, const Type& type) {
  std::string unique(name);
  for (size_t number = 2; find_variable(unique); ++number)
    unique = fmt::format("{}{}", name, number);
  case_.rule.parameters.push_back(
      {.name = std::move(unique), .sort = type.sort, .is_constant = type.is_constant});
  case_.types.push_back(type);
  return {Pattern::of_parameter(case_.types.size() - 1), type};
}

Typed CaseBuilder::variable(std::string_view name, const Type& type) {
  std::optional<Typed> found = find_variable(name);
  return found ? std::move(*found) : new_variable(name, type);
}

std::optional<Typed> CaseBuilder::find_variable(std::string_view name) const {
  const std::vector<Parameter>& parameters = case_.rule.parameters;
  const auto found = std::ranges::find(parameters, name, &Parameter::name);
  if (found == parameters.end()) return std::nullopt;
  const auto number = static_cast<size_t>(found - parameters.begin());
  return Typed{Pattern::of_parameter(number), case_.types[number]};
}

Typed CaseBuilder::unknown(std::string_view text, const Type& type, std::string cause) {
  // A symbol of SMT-LIB cannot have a bar or a backslash.
  const std::string name =
      absl::StrReplaceAll(std::string(text), {{"|", "\u00a6"}, {"\\", "\u2216"}});
  if (std::optional<Typed> found = find_variable(name); found && found->type == type)
    return std::move(*found);
  Typed result = new_variable(name, type);
  case_.unknowns.push_back({result.pattern.parameter, std::move(cause)});
  return result;
}

Typed CaseBuilder::new_choice(std::string_view name, const Type& type) {
  assert(type.sort.is_exact());
  Typed choice = new_variable(name, type);
  case_.free_choices.push_back(choice.pattern.parameter);
  return choice;
}

Typed CaseBuilder::literal(const Rational& number, const Type& type) {
  const Sort sort = type.sort.sort;
  const bool holds_whole_numbers = sort.is(SortKind::BitVec) || sort == Sort::integer();
  if (type.sort.is_exact() && sort == Sort::boolean())
    return {Pattern::constant(number.sign() != 0), type};
  if (type.sort.is_exact() && sort.is(SortKind::Float))
    return {Pattern::constant(Float::rounded(sort.format(), RoundingMode::NearestEven, number)),
            type};
  if (!type.sort.is_exact() ||
      !(sort == Sort::real() || (holds_whole_numbers && number.is_integer())))
    throw Unsupported(fmt::format("such a number of the type {}", type.text()));
  return {Pattern::constant(Value::of_number(sort, number)), type};
}

std::optional<Typed> CaseBuilder::try_apply(std::string_view name, std::span<const Typed> operands,
                                            const std::optional<Type>& wanted) const {
  return resolve_call(*semantics_, case_.rule.parameters, semantics_->overloads(name), operands,
                      wanted.value_or(Type{.sort = {GradualSort::Family::Any}}));
}

Typed CaseBuilder::apply(std::string_view name, const std::vector<Typed>& operands,
                         const std::optional<Type>& wanted) const {
  if (std::optional<Typed> call = try_apply(name, operands, wanted)) return std::move(*call);
  if (semantics_->overloads(name).empty()) throw Unsupported(fmt::format("the operator {}", name));
  throw Unsupported(fmt::format("the operator {} on {}", name, types_in_prose(operands)));
}

std::optional<Value> CaseBuilder::value_of(const Typed& term) const {
  return fixed_value(*semantics_, case_.rule.parameters, term.pattern);
}

void CaseBuilder::require(Typed guard) {
  if (!guard.type.sort.admits(Sort::boolean()))
    throw Unsupported(fmt::format("a guard of the type {}", guard.type.text()));
  guards_.push_back(std::move(guard.pattern));
}

void CaseBuilder::require_equal(const Typed& first, const Typed& second) {
  if (!first.type.sort.overlaps(second.type.sort)) {
    throw Unsupported(fmt::format("a variable that has the types {} and {}", first.type.text(),
                                  second.type.text()));
  }
  if (first.pattern != second.pattern)
    guards_.push_back(Pattern::apply(Op::Equal, {first.pattern, second.pattern}));
}

RuleCase CaseBuilder::finish(const Typed& lhs, const Typed& rhs, std::string choice) const {
  if (!lhs.type.sort.overlaps(rhs.type.sort)) {
    throw Unsupported(
        fmt::format("sides of the types {} and {}", lhs.type.text(), rhs.type.text()));
  }
  RuleCase result = case_;
  result.rule.lhs = lhs.pattern;
  result.rule.rhs = rhs.pattern;
  if (!guards_.empty()) result.rule.condition = conjunction(guards_);
  result.type = lhs.type;
  result.choice = std::move(choice);
  return result;
}

}  // namespace rulesmith
