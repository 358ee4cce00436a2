#include "solver/formats/semantics/phrase.h"

#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "solver/syntax/printer.h"

namespace rulesmith {
namespace {

/// A text, and the precedence of its loosest operator outside parentheses.
struct Spelled {
  std::string text;
  std::optional<uint32_t> precedence{};
};

/// Operators of one precedence associate to the left.
std::string as_operand(const Spelled& operand, std::optional<uint32_t> outer, bool is_leftmost) {
  if (!outer || !operand.precedence) return operand.text;
  const bool is_bare =
      *operand.precedence > *outer || (*operand.precedence == *outer && is_leftmost);
  return is_bare ? operand.text : '(' + operand.text + ')';
}

Spelled spelled(const Semantics& semantics, const Phrase& phrase, const SpellingHook& hook) {
  if (std::optional<std::string> own = hook ? hook(phrase) : std::nullopt) return {std::move(*own)};
  if (phrase.value) return {spell_value(semantics, *phrase.value, phrase.type)};
  if (phrase.operation == nullptr) return {phrase.name};

  const Operation& operation = *phrase.operation;
  Spelled result{"", operation.precedence};
  for (std::string_view rest = operation.spelling; !rest.empty();) {
    size_t i = 0;
    const auto gap = [&] { return '{' + operation.parameters[i].name + '}'; };
    while (i < operation.arity() && !rest.starts_with(gap())) ++i;
    if (i == operation.arity()) {
      result.text += rest.front();
      rest.remove_prefix(1);
      continue;
    }

    Spelled operand = spelled(semantics, phrase.operands[i], hook);
    if (operation.spelling == gap()) return operand;
    std::string text = as_operand(operand, operation.precedence, result.text.empty());
    if (result.text.ends_with('-') && text.starts_with('-')) text = fmt::format("({})", text);
    result.text += text;
    rest.remove_prefix(gap().size());
  }
  return result;
}

}  // namespace

std::string spell(const Semantics& semantics, const Phrase& phrase, const SpellingHook& hook,
                  std::optional<uint32_t> outer) {
  return as_operand(spelled(semantics, phrase, hook), outer, /*is_leftmost=*/true);
}

std::string spell_value(const Semantics& semantics, const Value& value, const Type& type) {
  constexpr int64_t kLargestDecimal = 0xffff;
  const TypeDefinition* definition = semantics.find_type(type.name);
  if (definition != nullptr && definition->such_that) {
    for (const Operation& operation : semantics.operations()) {
      const bool is_of_type = operation.result_type && operation.result_type->name == type.name;
      if (is_of_type && !operation.is_macro && operation.arity() == 0 &&
          operation.value == Pattern::constant(value))
        return operation.spelling;
    }
  }

  if (value.kind() == SortKind::BitVec) {
    const BitVector& bits = value.bits();
    if (type.is_signed && bits.width() > 1) return bits.as_signed().to_string();
    const Integer& number = bits.as_unsigned();
    return number > kLargestDecimal ? "0x" + number.to_string(16) : number.to_string();
  }
  if (value.kind() == SortKind::Float) return to_decimal(value.floating());
  if (!value.sort().is_numeric()) return to_smtlib(value);
  const Rational number = value.number();
  return number.numerator().to_string() +
         (number.is_integer() ? "" : '/' + number.denominator().to_string());
}

}  // namespace rulesmith
