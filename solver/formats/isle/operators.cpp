#include "solver/formats/isle/operators.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "solver/formats/semantics/lowering.h"
#include "solver/formats/semantics/typing.h"

namespace rulesmith::isle {

Operators::Operators(const Semantics& semantics) : semantics_(semantics) {
  const std::vector<uint32_t> vector_tests = semantics.overloads("multi_lane.matches");
  for (const TypeDefinition& definition : semantics.types()) {
    const std::vector<uint32_t> constants = semantics.overloads('$' + definition.type.name);
    if (constants.empty() || semantics.operation(constants[0]).arity() > 0) continue;
    const std::optional<Value> code = evaluate(constants[0], {});
    if (!code || !definition.type.sort.is_exact()) continue;
    const bool is_vector = !vector_tests.empty() &&
                           semantics.operation(vector_tests[0]).arity() == 1 &&
                           evaluate(vector_tests[0], {*code}) == Value(true);
    value_types_.push_back({definition.type, *code, is_vector});
  }
}

uint32_t Operators::macro(std::string_view name) const {
  const std::vector<uint32_t> numbers = semantics_.overloads(name, Within::Definition);
  if (numbers.empty()) throw Unsupported(fmt::format("the operator {}", name));
  return numbers.back();
}

const ValueType* Operators::find(const Value& code) const {
  const auto found = std::ranges::find(value_types_, code, &ValueType::code);
  return found == value_types_.end() ? nullptr : &*found;
}

const ValueType* Operators::find(const Type& type) const {
  const auto found = std::ranges::find(value_types_, type, &ValueType::type);
  return found == value_types_.end() ? nullptr : &*found;
}

const std::vector<Signature>& Operators::signatures(std::string_view name, size_t arity,
                                                    const Type& result) {
  const auto [entry, is_new] = signatures_.try_emplace({std::string(name), arity, result.text()});
  if (!is_new) return entry->second;
  std::vector<Signature> found;
  for (const uint32_t number : semantics_.overloads(name)) {
    const Operation& operation = semantics_.operation(number);
    if (operation.arity() != arity) continue;
    if (!operation.result_type || result.accepts(*operation.result_type))
      add_signatures({number, {}}, result, found);
  }
  entry->second = std::move(found);
  return entry->second;
}

/// Completes `partial` in each way that is well-sorted. An operand of an open sort may have any
/// scalar type.
void Operators::add_signatures(Signature partial, const Type& result,
                               std::vector<Signature>& found) const {
  constexpr size_t kMostOpenOperands = 5;
  const Operation& operation = semantics_.operation(partial.number);
  const ValueType* made = find(result);
  // A definition on plain sorts need not be lane-wise.
  const bool is_plain = !operation.result_type || operation.result_type->name.empty();
  if (made != nullptr && made->is_vector && is_plain) return;

  if (partial.operands.size() == operation.arity()) {
    std::vector<Typed> operands;
    operands.reserve(operation.arity());
    for (const Type& type : partial.operands) {
      // The only Int that an instruction can have is its own type.
      const bool is_type = made != nullptr && type.sort.sort == Sort::integer();
      operands.push_back({Pattern::constant(is_type ? made->code : Value()), type});
    }
    const bool is_hidden = std::ranges::count(found, partial.operands, &Signature::operands) > 0;
    if (!is_hidden && resolve_call(semantics_, {}, {&partial.number, 1}, operands, result))
      found.push_back(std::move(partial));
    return;
  }

  const Type& wanted = operation.operand_types[partial.operands.size()];
  partial.operands.push_back(wanted);
  if (wanted.sort.is_exact()) return add_signatures(std::move(partial), result, found);
  if (partial.operands.size() > kMostOpenOperands) return;
  for (const ValueType& candidate : value_types_) {
    partial.operands.back() = candidate.type;
    if (wanted.accepts(candidate.type) && !candidate.is_vector)
      add_signatures(partial, result, found);
  }
}

const std::optional<Value>& Operators::evaluate(uint32_t number, std::vector<Value> operands) {
  const auto [entry, is_new] = values_.try_emplace({number, std::move(operands)});
  if (!is_new) return entry->second;
  Pattern call = Pattern::call(number, {});
  for (const Value& operand : entry->first.second)
    call.children.push_back(Pattern::constant(operand));
  entry->second = fixed_value(semantics_, {}, call);
  return entry->second;
}

}  // namespace rulesmith::isle
