#include "solver/formats/semantics/semantics.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include <fmt/core.h>

namespace rulesmith {

bool Type::accepts(const Type& given) const {
  const bool names_agree = name.empty() || given.name.empty() || name == given.name;
  return names_agree && sort.overlaps(given.sort);
}

std::string signature_of(const Operation& operation) {
  std::string text;
  for (size_t i = 0; i < operation.arity(); ++i) {
    text += fmt::format("{}({} {})", i == 0 ? "" : " ", operation.parameters[i].name,
                        operation.operand_types[i].text());
  }
  return text.empty() ? "no operand" : text;
}

void Semantics::add(TypeDefinition definition) {
  std::erase_if(types_,
                [&](const TypeDefinition& old) { return old.type.name == definition.type.name; });
  types_.push_back(std::move(definition));
}

void Semantics::add(Operation operation) {
  numbers_[operation.name].push_back(static_cast<uint32_t>(operations_.size()));
  operations_.push_back(std::move(operation));
}

const TypeDefinition* Semantics::find_type(std::string_view name) const {
  const auto found = std::ranges::find_if(
      types_, [&](const TypeDefinition& definition) { return definition.type.name == name; });
  return found == types_.end() ? nullptr : &*found;
}

const Type& Semantics::type(std::string_view name) const {
  const TypeDefinition* definition = find_type(name);
  if (definition == nullptr) throw Unsupported(fmt::format("the type {}", name));
  return definition->type;
}

std::vector<uint32_t> Semantics::overloads(std::string_view name, Within place) const {
  const auto found = numbers_.find(name);
  if (found == numbers_.end()) return {};
  std::vector<uint32_t> numbers(found->second.rbegin(), found->second.rend());
  if (place == Within::Rule)
    std::erase_if(numbers, [&](uint32_t number) { return operations_[number].is_macro; });
  return numbers;
}

}  // namespace rulesmith
