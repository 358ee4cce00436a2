#include "solver/formats/go/go_definitions.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <span>
#include <string_view>

#include <fmt/core.h>

namespace rulesmith::go {
namespace {

std::optional<Signature> signature_for(const Operation& operation, const Shape& shape) {
  const std::vector<Type>& types = operation.operand_types;
  if (shape.operands > types.size()) return std::nullopt;
  const auto constants = static_cast<size_t>(std::ranges::count(types, true, &Type::is_constant));
  Signature signature{.operation = &operation,
                      .first_operand = shape.operands ? types.size() - *shape.operands : constants};
  if (constants > signature.first_operand) return std::nullopt;

  for (size_t i = 0; i < signature.first_operand; ++i) {
    // A parameter of a plain sort is an aux value only if the rule has one for it.
    const bool is_plain = !types[i].is_constant;
    if (is_plain && !types[i].name.empty()) return std::nullopt;
    if (types[i].name == "Type" && !shape.has_aux) {
      signature.type = i;
    } else if (!signature.aux_int && (is_plain ? shape.has_aux_int : types[i].name != "Sym")) {
      signature.aux_int = i;
    } else if (!signature.aux && (!is_plain || shape.has_aux)) {
      signature.aux = i;
    } else {
      return std::nullopt;
    }
  }
  if ((shape.has_aux_int && !signature.aux_int) || (shape.has_aux && !signature.aux) ||
      (signature.type && !shape.asks_type))
    return std::nullopt;
  return signature;
}

/// Whether `later` takes the place of `earlier`.
bool overrides(const Signature& later, const Signature& earlier) {
  return later.result().accepts(earlier.result()) &&
         std::ranges::equal(later.operation->operand_types, earlier.operation->operand_types,
                            &Type::accepts);
}

bool has_any(std::string_view name, std::span<const std::string_view> parts) {
  return std::ranges::any_of(
      parts, [&](std::string_view part) { return name.find(part) != std::string_view::npos; });
}

// The next two only choose the wording for operators that have no definition.

bool sounds_like_memory(std::string_view op) {
  constexpr auto kParts = std::to_array<std::string_view>(
      {"load", "Load", "store", "Store", "modify", "Atomic", "Addr", "Move", "NilCheck"});
  return has_any(op, kParts) || op == "Zero";
}

bool sounds_like_floating_point(std::string_view op) {
  constexpr auto kParts = std::to_array<std::string_view>({"32F", "64F", "Float", "Sqrt", "CVT"});
  const bool is_of_arm64 =
      op.size() > 2 && op[0] == 'F' && std::isupper(static_cast<unsigned char>(op[1])) != 0;
  return has_any(op, kParts) || is_of_arm64 || op.ends_with('F') || op.ends_with("SS") ||
         op.ends_with("SD");
}

}  // namespace

Type Signature::result() const {
  return operation->result_type.value_or(Type{.sort = {GradualSort::Family::Any}});
}

std::vector<Signature> signatures_of(const Semantics& semantics, std::string_view op,
                                     const Shape& shape) {
  std::vector<Signature> signatures;
  for (const uint32_t number : semantics.overloads(op)) {
    const std::optional<Signature> signature = signature_for(semantics.operation(number), shape);
    const auto hides_it = [&](const Signature& later) { return overrides(later, *signature); };
    if (signature && std::ranges::none_of(signatures, hides_it)) signatures.push_back(*signature);
  }
  // A machine takes back the definitions for other sizes of a word in this way.
  std::erase_if(signatures, [](const Signature& signature) {
    return signature.operation->defined_when == Pattern::constant(false);
  });
  if (signatures.empty()) throw Unsupported(fmt::format("the operator {} with such operands", op));

  const auto keep_if_any = [&](const auto& is_preferred) {
    if (std::ranges::none_of(signatures, is_preferred)) return;
    std::erase_if(signatures, [&](const Signature& each) { return !is_preferred(each); });
  };
  keep_if_any([](const Signature& each) { return each.type.has_value(); });
  keep_if_any(
      [&](const Signature& each) { return each.aux_int.has_value() == shape.asks_aux_int; });
  return signatures;
}

std::optional<std::string> missing_operator(const Semantics& semantics, const Rule& rule) {
  std::vector<std::string_view> missing;
  bool has_memory = false;
  bool has_open_list = false;
  for (const Node* side : {&rule.lhs, &rule.rhs}) {
    side->for_each([&](const Node& node) {
      has_memory |= node.name == "mem";
      has_open_list |= node.name == "___";
      if (node.kind == Node::Kind::Operation && semantics.overloads(node.op).empty())
        missing.push_back(node.op);
    });
  }
  if (missing.empty() && has_open_list) return "any number of operands";
  if (missing.empty()) return std::nullopt;
  if (has_memory || std::ranges::any_of(missing, sounds_like_memory)) return "memory";
  if (std::ranges::any_of(missing, sounds_like_floating_point)) return "floating point";
  return fmt::format("the operator {}", missing.front());
}

}  // namespace rulesmith::go
