#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "solver/formats/semantics/semantics.h"

// What the reader asks of the semantics. The head of cranelift.sem explains the names it relies on.

namespace rulesmith::isle {

/// A type of run-time values, such as I8.
struct ValueType {
  Type type;
  /// What stands for it at compile time, as `$I8` does.
  Value code;
  bool is_vector;
};

/// A definition of an operator, with an exact type for each operand.
struct Signature {
  uint32_t number;
  std::vector<Type> operands;
};

inline Type any_type() { return {.sort = {GradualSort::Family::Any}}; }
inline Type formula_type() { return {.sort = {.sort = Sort::boolean()}}; }

/// Whether `operation` just returns its only operand, as `subsume` does.
inline bool is_identity(const Operation& operation) {
  return operation.arity() == 1 && operation.value == Pattern::of_parameter(0) &&
         !operation.defined_when && !operation.traps_when;
}

/// Remembers its answers, since the rules of a file ask the same questions over and over.
class Operators {
 public:
  explicit Operators(const Semantics& semantics);

  const Semantics& semantics() const { return semantics_; }
  bool has(std::string_view name) const { return !semantics_.overloads(name).empty(); }
  /// The number of the macro `name`. Throws Unsupported.
  uint32_t macro(std::string_view name) const;

  std::span<const ValueType> value_types() const { return value_types_; }
  /// These two are null if there is no such type.
  const ValueType* find(const Value& code) const;
  const ValueType* find(const Type& type) const;

  /// The ways in which `name` makes a value of the type `result` from `arity` operands.
  const std::vector<Signature>& signatures(std::string_view name, size_t arity, const Type& result);
  /// The value of the operation `number` on the literals `operands`, or nothing if it is undefined.
  const std::optional<Value>& evaluate(uint32_t number, std::vector<Value> operands);

 private:
  void add_signatures(Signature partial, const Type& result, std::vector<Signature>& found) const;

  const Semantics& semantics_;
  std::vector<ValueType> value_types_;
  std::map<std::tuple<std::string, size_t, std::string>, std::vector<Signature>> signatures_;
  std::map<std::pair<uint32_t, std::vector<Value>>, std::optional<Value>> values_;
};

}  // namespace rulesmith::isle
