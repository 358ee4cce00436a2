#include "solver/formats/halide/outer_guard.h"

#include <algorithm>
#include <array>
#include <utility>

namespace rulesmith::halide {
namespace {

using LaneCode = LaneType::Code;

constexpr const char* kOpaqueGuard = "a C++ condition around the rule";

std::optional<Infix> whole_expression(const Source& source, TokenRun tokens) {
  try {
    TokenCursor cursor(source, tokens);
    Infix expression = read_cpp_expression(cursor);
    if (cursor.at_end()) return expression;
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// The object of `given`, if that is a call of the method `name` without arguments. Otherwise null.
const Infix* receiver_of(const Infix& given, std::string_view name) {
  if (!given.is(Infix::Kind::Call) || given.operands.size() != 1) return nullptr;
  const Infix& callee = given.operands[0];
  return callee.is(Infix::Kind::Member) && callee.symbol == name ? callee.operands.data() : nullptr;
}

std::optional<int64_t> bit_count_in(const Infix& given) {
  constexpr int64_t kWidest = 64;
  if (!given.is(Infix::Kind::Number)) return std::nullopt;
  for (int64_t bits = 0; bits <= kWidest; ++bits) {
    if (given.symbol == std::to_string(bits)) return bits;
  }
  return std::nullopt;
}

/// The type that `Int(32)` or the like makes.
std::optional<LaneType> constructed_type(const Infix& given) {
  if (!given.is(Infix::Kind::Call)) return std::nullopt;
  const std::string name = given.operands[0].path();
  if (name == "Bool") return kBoolLane;
  const std::optional<int64_t> bits = bit_count_in(given.operands.back());
  if (!bits || given.operands.size() != 2) return std::nullopt;
  if (name == "Int") return LaneType{"", LaneCode::Int, *bits};
  if (name == "UInt") return LaneType{"", LaneCode::UInt, *bits};
  if (name == "Float") return LaneType{"", LaneCode::Float, *bits};
  return std::nullopt;
}

/// The answer of a function or a method of Halide that takes a type.
std::optional<bool> test_of_type(std::string_view name, const LaneType& type) {
  const bool is_float = type.code == LaneCode::Float;
  const bool is_wide_int = type.code == LaneCode::Int && type.bits >= 32;
  if (name == "may_simplify") return true;
  if (name == "no_overflow") return is_float || is_wide_int;
  if (name == "no_overflow_int" || name == "no_overflow_scalar_int") return is_wide_int;
  if (name == "can_overflow") return !is_float && !is_wide_int;
  if (name == "is_float") return is_float;
  if (name == "is_int_or_uint") return !is_float;
  if (name == "is_int") return type.code == LaneCode::Int;
  if (name == "is_uint") return type.code == LaneCode::UInt;
  if (name == "is_bool") return type.bits == 1;
  if (name == "is_handle") return false;
  return std::nullopt;
}

bool is_connective(const Infix& test) {
  if (test.is(Infix::Kind::Prefix)) return test.symbol == "!";
  return test.is(Infix::Kind::Binary) && (test.symbol == "&&" || test.symbol == "||");
}

}  // namespace

OuterGuard::OuterGuard(const Source& source, const Surroundings& around, bool compares)
    : compares_(compares) {
  tests_.reserve(around.conditions.size());
  for (const PathCondition& condition : around.conditions)
    tests_.push_back({condition, whole_expression(source, condition.tokens)});
  for (const LocalFlag& flag : around.flags) {
    if (std::optional<Infix> value = whole_expression(source, flag.tokens))
      flags_.insert_or_assign(std::string(flag.name), std::move(*value));
  }
}

bool OuterGuard::admits(const LaneType& subject) const {
  return std::ranges::all_of(tests_, [&](const Test& test) {
    if (!test.expression) return true;
    const std::optional<bool> truth = decide(*test.expression, subject, 0);
    return !truth || *truth == test.condition.holds;
  });
}

bool OuterGuard::always_admits(const LaneType& subject) const {
  return admits(subject) && std::ranges::all_of(tests_, [&](const Test& test) {
           return test.condition.is_early_return ||
                  (test.expression && decide(*test.expression, subject, 0).has_value());
         });
}

void OuterGuard::require(CaseBuilder& builder, const LaneType& subject,
                         std::span<const Typed> operands) const {
  const Type& truth = builder.semantics().type("const_bool");
  for (const Test& test : tests_) {
    if (test.condition.is_early_return) continue;
    if (test.expression && decide(*test.expression, subject, 0).has_value()) continue;
    const TokenRun tokens = test.condition.tokens;
    const Typed value =
        test.expression
            ? formula(builder, *test.expression, subject, operands)
            : builder.unknown(on_one_line(tokens.first(tokens.size() - 1)), truth, kOpaqueGuard);
    builder.require(test.condition.holds ? value : builder.apply("!", {value}));
  }
}

std::optional<bool> OuterGuard::decide(const Infix& test, const LaneType& subject,
                                       size_t depth) const {
  constexpr size_t kDeepestFlag = 2;
  if (test.is(Infix::Kind::Call)) return decide_call(test, subject);
  if (test.is(Infix::Kind::Name)) {
    if (test.symbol == "true" || test.symbol == "false") return test.symbol == "true";
    const auto flag = flags_.find(test.symbol);
    if (flag == flags_.end() || depth == kDeepestFlag) return std::nullopt;
    return decide(flag->second, subject, depth + 1);
  }
  if (!is_connective(test)) return decide_comparison(test, subject);

  const std::optional<bool> first = decide(test.operands[0], subject, depth);
  if (test.symbol == "!") {
    if (!first) return std::nullopt;
    return !*first;
  }
  const std::optional<bool> second = decide(test.operands[1], subject, depth);
  const bool deciding = test.symbol == "||";
  if ((first && *first == deciding) || (second && *second == deciding)) return deciding;
  if (first && second) return !deciding;
  return std::nullopt;
}

std::optional<bool> OuterGuard::decide_call(const Infix& call, const LaneType& subject) const {
  const Infix& callee = call.operands[0];
  std::optional<LaneType> type;
  if (callee.is(Infix::Kind::Member) && call.operands.size() == 1)
    type = type_of(callee.operands[0], subject);
  if (callee.is(Infix::Kind::Name) && call.operands.size() == 2)
    type = type_of(call.operands[1], subject);
  if (!type) return std::nullopt;
  return test_of_type(callee.symbol, *type);
}

std::optional<bool> OuterGuard::decide_comparison(const Infix& test,
                                                  const LaneType& subject) const {
  if (!test.is(Infix::Kind::Binary)) return std::nullopt;
  const Place symbol = test.symbol;
  if (const Infix* measured = receiver_of(test.operands[0], "bits")) {
    const std::optional<LaneType> type = type_of(*measured, subject);
    const std::optional<int64_t> bits = bit_count_in(test.operands[1]);
    if (!type || !bits) return std::nullopt;
    if (symbol == "==" || symbol == "!=") return (type->bits == *bits) == (symbol == "==");
    if (symbol == "<" || symbol == ">=") return (type->bits < *bits) == (symbol == "<");
    if (symbol == ">" || symbol == "<=") return (type->bits > *bits) == (symbol == ">");
    return std::nullopt;
  }

  const std::optional<LaneType> left = type_of(test.operands[0], subject);
  const std::optional<LaneType> right = constructed_type(test.operands[1]);
  if (!left || !right || (symbol != "==" && symbol != "!=")) return std::nullopt;
  return (left->code == right->code && left->bits == right->bits) == (symbol == "==");
}

std::optional<LaneType> OuterGuard::type_of(const Infix& given, const LaneType& subject) const {
  static constexpr auto kOperands = std::to_array<std::string_view>(
      {"a", "b", "op.a", "op.b", "delta", "value", "true_value", "false_value"});
  if (const Infix* whole = receiver_of(given, "element_of")) return type_of(*whole, subject);
  if (const Infix* typed = receiver_of(given, "type")) {
    const std::string name = typed->path();
    if (std::ranges::count(kOperands, std::string_view(name)) > 0) return subject;
  }
  const std::string path = given.path();
  if (path == "op.type") return compares_ ? kBoolLane : subject;
  if (path == "ty") return subject;
  return std::nullopt;
}

Typed OuterGuard::formula(CaseBuilder& builder, const Infix& test, const LaneType& subject,
                          std::span<const Typed> operands) const {
  const Type& truth = builder.semantics().type("const_bool");
  if (const std::optional<bool> decided = decide(test, subject, 0))
    return CaseBuilder::literal(Rational(*decided ? 1 : 0), truth);
  if (is_connective(test)) {
    std::vector<Typed> parts;
    parts.reserve(test.operands.size());
    for (const Infix& part : test.operands)
      parts.push_back(formula(builder, part, subject, operands));
    return builder.apply(test.symbol, parts);
  }

  // A rule is checked lane by lane, so it makes no difference whether there are several.
  if (receiver_of(test, "is_scalar") != nullptr || receiver_of(test, "is_vector") != nullptr)
    return builder.variable(test.text(), truth);
  if (test.is(Infix::Kind::Name)) {
    if (std::optional<Typed> meaning = builder.try_apply(test.symbol, operands, truth))
      return {std::move(meaning->pattern), truth};
  }
  return builder.unknown(test.text(), truth, kOpaqueGuard);
}

}  // namespace rulesmith::halide
