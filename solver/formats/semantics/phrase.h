#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "solver/formats/stated_rule.h"

// Terms in the operators of a language, on their way to becoming text.

namespace rulesmith {

/// An application, a variable or a literal.
struct Phrase {
  /// Null for a leaf.
  const Operation* operation = nullptr;
  std::vector<Phrase> operands{};
  /// Of a variable.
  std::string name{};
  /// Of a literal.
  std::optional<Value> value{};
  /// The type that its place wants.
  Type type{};
  /// The sort of the SMT-LIB term that it was made from, if it was.
  Sort sort{};
};

/// The text for a part of a phrase, where that is not to be the usual one. It must need no
/// parentheses.
using SpellingHook = std::function<std::optional<std::string>(const Phrase&)>;

/// Fills in the spellings of the operators, with the parentheses that their precedences call for.
/// If the whole is to be the operand of an operator, `outer` is the precedence of that.
std::string spell(const Semantics& semantics, const Phrase& phrase, const SpellingHook& hook = {},
                  std::optional<uint32_t> outer = std::nullopt);

/// A value as the language shows it: by the name of a constant of a type that has no other values,
/// or else as a decimal number. A large bit-vector that is not signed is in hexadecimal.
std::string spell_value(const Semantics& semantics, const Value& value, const Type& type);

}  // namespace rulesmith
