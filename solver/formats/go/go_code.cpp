#include "solver/formats/go/go_code.h"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string_view>
#include <utility>

#include <fmt/core.h>

namespace rulesmith::go {
namespace {

using Kind = Infix::Kind;

const Type kAnyType{.sort = {GradualSort::Family::Any}};

bool is_shift(const Infix& binary) { return binary.symbol == "<<" || binary.symbol == ">>"; }
bool is_connective(const Infix& binary) { return binary.symbol == "&&" || binary.symbol == "||"; }
bool is_equality(const Infix& binary) { return binary.symbol == "==" || binary.symbol == "!="; }
bool is_comparison(const Infix& binary) {
  return is_equality(binary) ||
         (!is_shift(binary) && (binary.symbol[0] == '<' || binary.symbol[0] == '>'));
}

/// What a chain of fields starts with, and the rest of it, as in `.Block.Func`.
std::pair<const Infix*, std::string> split_fields(const Infix& chain) {
  const Infix* base = &chain;
  std::string fields;
  for (; base->is(Kind::Member); base = &base->operands.front())
    fields.insert(0, fmt::format(".{}", base->symbol));
  return {base, fields};
}

/// Arithmetic on untyped constants is exact, and division truncates.
std::optional<Integer> fold(std::string_view symbol, const Integer& a, const Integer& b) {
  constexpr int64_t kLongestShift = 1024;
  if (symbol == "+") return a + b;
  if (symbol == "-") return a - b;
  if (symbol == "*") return a * b;
  if (symbol == "&") return a & b;
  if (symbol == "|") return a | b;
  if (symbol == "^") return a ^ b;
  if (symbol == "&^") return a & ~b;
  if ((symbol == "/" || symbol == "%") && !b.is_zero()) {
    const Integer quotient = a.abs().div(b.abs()) * (int64_t{a.sign()} * b.sign());
    return symbol == "/" ? quotient : a - quotient * b;
  }
  if (b < 0 || b > kLongestShift) return std::nullopt;
  if (symbol == "<<") return a << b.to_unsigned<uint64_t>();
  if (symbol == ">>") return a >> b.to_unsigned<uint64_t>();
  return std::nullopt;
}

/// Throws Unsupported if Go would not compile `number` as a constant of `type`. A type that is none
/// of Go's integers may be signed or unsigned.
void require_fit(const Integer& number, const Type& type) {
  const Sort sort = type.sort.sort;
  if (sort == Sort::boolean()) throw Unsupported("a number in place of a bool");
  if (!sort.is(SortKind::BitVec)) return;
  const Integer half = Integer(1) << (sort.width() - 1);
  const Integer least = type.name.starts_with("uint") ? Integer(0) : -half;
  const Integer limit = type.name.starts_with("int") ? half : half + half;
  if (number < least || number >= limit)
    throw Unsupported(fmt::format("a constant that overflows {}", type.text()));
}

}  // namespace

Typed CodeReader::evaluate(const Code& code, const Type& wanted) {
  if (code.expression) return evaluate(*code.expression, wanted);
  return scope_.builder.unknown(on_one_line(code.tokens), or_int(wanted), "arbitrary Go code");
}

bool CodeReader::require(const Code& guard) {
  if (guard.expression) return require(*guard.expression);
  scope_.builder.require(evaluate(guard, scope_.semantics().type("bool")));
  return true;
}

bool CodeReader::require(const Infix& guard) {
  if (guard.is(Kind::Binary) && guard.symbol == "&&") {
    const bool may_hold = require(guard.operands[0]);
    return require(guard.operands[1]) && may_hold;
  }
  Typed formula = evaluate(guard, scope_.semantics().type("bool"));
  const bool may_hold = scope_.builder.value_of(formula) != Value(false);
  scope_.builder.require(std::move(formula));
  return may_hold;
}

std::optional<Integer> CodeReader::constant(const Infix& expression) const {
  if (expression.is(Kind::Number)) {
    const std::optional<Rational> number = number_in(expression.symbol);
    if (!number || !number->is_integer() || expression.symbol.find('.') != Place::npos)
      throw Unsupported("a constant with a fraction");
    return number->numerator();
  }
  if (expression.is(Kind::Prefix) || expression.is(Kind::Binary)) {
    const std::optional<Integer> last = constant(expression.operands.back());
    if (!last) return std::nullopt;
    // Go defines -x as 0 - x, and ^x as -1 ^ x.
    std::optional<Integer> first = Integer(expression.symbol == "^" ? -1 : 0);
    if (expression.is(Kind::Binary)) first = constant(expression.operands.front());
    return first ? fold(expression.symbol, *first, *last) : std::nullopt;
  }

  const std::string path = expression.path();
  if (path.empty() || is_bound(*split_fields(expression).first)) return std::nullopt;
  const std::optional<Typed> named =
      scope_.builder.try_apply(path, {}, Type{.sort = {.sort = Sort::integer()}});
  const std::optional<Value> value = named ? scope_.builder.value_of(*named) : std::nullopt;
  return value ? std::optional(value->number().floor()) : std::nullopt;
}

std::optional<Integer> CodeReader::typed_constant(const Infix& expression) const {
  if (expression.is(Kind::Call)) {
    const Infix& callee = expression.operands.front();
    const bool is_conversion =
        callee.is(Kind::Name) && expression.operands.size() == 2 &&
        (callee.symbol == "int" || callee.symbol == "uint" || callee.symbol == "byte" ||
         scope_.semantics().find_type(callee.symbol) != nullptr);
    return is_conversion ? typed_constant(expression.operands.back()) : std::nullopt;
  }
  // A complement depends on the type, and never overflows.
  const bool is_negation = expression.is(Kind::Prefix) && expression.symbol == "-";
  if (!is_negation && !expression.is(Kind::Binary)) return constant(expression);
  const std::optional<Integer> last = typed_constant(expression.operands.back());
  if (!last) return std::nullopt;
  const std::optional<Integer> first =
      is_negation ? Integer(0) : typed_constant(expression.operands.front());
  return first ? fold(expression.symbol, *first, *last) : std::nullopt;
}

Typed CodeReader::evaluate(const Infix& expression, const Type& wanted) {
  std::optional<Integer> number = constant(expression);
  Typed value = number ? CaseBuilder::literal(*number, or_int(wanted))
                       : evaluate_operation(expression, wanted);
  if (!number) number = typed_constant(expression);
  if (number) require_fit(*number, value.type);
  return value;
}

Typed CodeReader::evaluate_operation(const Infix& expression, const Type& wanted) {
  if (expression.is(Kind::Binary)) return evaluate_binary(expression, wanted);
  if (expression.is(Kind::Prefix)) {
    const Type& type = expression.symbol == "!" ? scope_.semantics().type("bool") : wanted;
    Typed operand = evaluate(expression.operands[0], type);
    if (expression.symbol == "+") return operand;
    return scope_.builder.apply(expression.symbol, {std::move(operand)});
  }
  if (std::optional<Typed> known = bound(expression)) return std::move(*known);
  const std::optional<Use> use = use_of(expression);
  return use ? call(expression, *use, wanted) : unknown(expression, wanted);
}

Typed CodeReader::evaluate_binary(const Infix& expression, const Type& wanted) {
  if (is_shift(expression)) return evaluate_shift(expression, wanted);
  const Infix& left = expression.operands[0];
  const Infix& right = expression.operands[1];
  if (const std::optional<Use> use = opaque_comparison(expression)) {
    std::vector<Typed> operands;
    if (!use->operands.empty()) operands.push_back(evaluate_operand(*use->operands.front()));
    const Integer name(static_cast<int64_t>(std::hash<std::string_view>()(right.symbol)));
    operands.push_back(CaseBuilder::literal(name, scope_.semantics().type("uint64")));
    return scope_.builder.apply(use->name, operands);
  }

  const Matched* left_value = value_named(left);
  const Matched* right_value = value_named(right);
  if (is_equality(expression) && left_value != nullptr && right_value != nullptr) {
    const Typed first = scope_.identified(*left_value);
    const std::optional<Typed> other =
        scope_.converted(scope_.identified(*right_value), first.type);
    if (!other) throw IllTyped();
    const Typed same = scope_.builder.apply("isSameValue", {first, *other});
    return expression.symbol == "==" ? same : scope_.builder.apply("!", {same});
  }

  // The operand that has a type gives it to the other.
  const Type& context = is_connective(expression)   ? scope_.semantics().type("bool")
                        : is_comparison(expression) ? kAnyType
                                                    : wanted;
  const size_t leader = is_untyped(left) && !is_untyped(right) ? 1 : 0;
  std::vector<Typed> operands(2);
  operands[leader] = evaluate(expression.operands[leader], context);
  operands[1 - leader] = evaluate(expression.operands[1 - leader], operands[leader].type);
  return scope_.builder.apply(expression.symbol, operands);
}

Typed CodeReader::evaluate_shift(const Infix& expression, const Type& wanted) {
  std::vector operands{evaluate(expression.operands[0], wanted),
                       evaluate(expression.operands[1], scope_.semantics().type("uint64"))};
  if (std::optional<Typed> shift = scope_.builder.try_apply(expression.symbol, operands))
    return std::move(*shift);
  operands[1] = scope_.builder.apply("shiftCount", {operands[1]});
  return scope_.builder.apply(expression.symbol, operands);
}

Typed CodeReader::call(const Infix& expression, const Use& use, const Type& wanted) {
  const Semantics& semantics = scope_.semantics();
  const size_t arity = use.operands.size();
  const Operation& latest = semantics.operation(semantics.overloads(use.name).front());
  // A conversion gives its type to an untyped operand, and computes nothing.
  const bool is_conversion =
      latest.result_type && latest.result_type->is_constant &&
      (latest.result_type->name == use.name || use.name == "int" || use.name == "uint");
  if (is_conversion && arity == 1 && is_untyped(*use.operands[0]))
    return evaluate(*use.operands[0], *latest.result_type);

  std::vector<Typed> operands(arity, {{}, kAnyType});
  Type like_others = kAnyType;
  for (size_t i = 0; i < arity; ++i) {
    const Matched* value = value_named(*use.operands[i]);
    if (value != nullptr && i < latest.arity() && latest.parameters[i].name == "AuxInt") {
      if (!value->aux_int) return unknown(expression, wanted);
      operands[i] = *value->aux_int;
    } else if (!is_untyped(*use.operands[i])) {
      operands[i] = evaluate_operand(*use.operands[i]);
      like_others = operands[i].type;
    }
  }

  // The untyped operands get their types from the first definition that takes the others.
  std::vector<Type> parameters(arity, kAnyType);
  for (const uint32_t number : semantics.overloads(use.name)) {
    const std::vector<Type>& types = semantics.operation(number).operand_types;
    if (!std::ranges::equal(types, operands, &Type::accepts, {}, &Typed::type)) continue;
    parameters = types;
    break;
  }
  for (size_t i = 0; i < arity; ++i) {
    if (operands[i].type != kAnyType || !is_untyped(*use.operands[i])) continue;
    operands[i] =
        evaluate(*use.operands[i], parameters[i].sort.is_exact() ? parameters[i] : like_others);
  }
  return scope_.builder.apply(use.name, operands);
}

Typed CodeReader::evaluate_operand(const Infix& expression) {
  const Matched* value = value_named(expression);
  return value != nullptr ? scope_.identified(*value) : evaluate(expression, kAnyType);
}

Typed CodeReader::unknown(const Infix& expression, const Type& wanted) {
  const Infix* head = &expression;
  while (head->is(Kind::Call) || head->is(Kind::Index)) head = &head->operands.front();
  const std::string cause = head->is(Kind::Name) || head->is(Kind::Member)
                                ? fmt::format("the helper {}", head->symbol)
                                : "arbitrary Go code";
  return scope_.builder.unknown(expression.text(), or_int(wanted), cause);
}

std::optional<Typed> CodeReader::bound(const Infix& expression) {
  if (!is_bound(expression)) return std::nullopt;
  if (expression.is(Kind::Name)) {
    if (const Matched* value = value_named(expression)) return value->term;
    const auto type = scope_.types.find(expression.symbol);
    if (type != scope_.types.end()) return scope_.go_type_of(*type->second);
    return scope_.constants.at(expression.symbol);
  }
  Matched& value = *value_named(expression.operands[0]);
  if (expression.symbol == "Type") return scope_.go_type_of(value);
  if (expression.symbol == "Aux") return value.aux;
  return scope_.builder.apply(value.aux_int->type.name == "bool" ? "b2i" : "int64",
                              {*value.aux_int});
}

bool CodeReader::is_bound(const Infix& expression) const {
  if (expression.is(Kind::Name)) return scope_.binds(expression.symbol);
  const Matched* value =
      expression.is(Kind::Member) ? value_named(expression.operands[0]) : nullptr;
  if (value == nullptr) return false;
  return expression.symbol == "Type" || (expression.symbol == "Aux" && value->aux) ||
         (expression.symbol == "AuxInt" && value->aux_int);
}

bool CodeReader::is_untyped(const Infix& expression) const {
  if (expression.is(Kind::Prefix))
    return expression.symbol != "!" && is_untyped(expression.operands[0]);
  if (expression.is(Kind::Binary)) {
    if (is_connective(expression) || is_comparison(expression)) return false;
    return (is_shift(expression) || is_untyped(expression.operands[1])) &&
           is_untyped(expression.operands[0]);
  }
  return !is_bound(expression) && (!use_of(expression) || constant(expression));
}

std::optional<CodeReader::Use> CodeReader::use_of(const Infix& expression) const {
  const auto operands_of = [](const Infix& call, Use use) {
    for (size_t i = 1; call.is(Kind::Call) && i < call.operands.size(); ++i)
      use.operands.push_back(&call.operands[i]);
    return use;
  };
  const Infix& callee = expression.is(Kind::Call) ? expression.operands[0] : expression;
  const auto [base, fields] = split_fields(callee);

  std::vector<Use> readings;
  if (base->is(Kind::Name) && !is_bound(*base)) readings.push_back({callee.path()});
  if (callee.is(Kind::Member)) {
    if (base->is(Kind::Call))
      readings.push_back(operands_of(*base, {base->operands[0].path() + fields}));
    readings.push_back({fields, {base}});
    readings.push_back({fmt::format(".{}", callee.symbol), {&callee.operands.front()}});
  }
  for (const Use& reading : readings) {
    Use use = operands_of(expression, reading);
    for (const uint32_t number : scope_.semantics().overloads(use.name)) {
      if (scope_.semantics().operation(number).arity() == use.operands.size()) return use;
    }
  }
  return std::nullopt;
}

/// A field that is compared with the name of an operator or with a string, as in `x.Op != OpSB`, is
/// one operator together with its `==` or `!=`.
std::optional<CodeReader::Use> CodeReader::opaque_comparison(const Infix& expression) const {
  const Infix& right = expression.operands[1];
  if (!is_equality(expression) || !(right.is(Kind::Name) || right.is(Kind::Quoted)))
    return std::nullopt;
  const auto [base, fields] = split_fields(expression.operands[0]);
  if (fields.empty() || !base->is(Kind::Name)) return std::nullopt;
  Use use = is_bound(*base) ? Use{fields, {base}} : Use{expression.operands[0].path()};
  use.name += expression.symbol;
  return defines(use.name) ? std::optional(std::move(use)) : std::nullopt;
}

Matched* CodeReader::value_named(const Infix& expression) const {
  return expression.is(Kind::Name) ? scope_.find_value(expression.symbol) : nullptr;
}

bool CodeReader::defines(const std::string& name) const {
  return !scope_.semantics().overloads(name).empty();
}

Type CodeReader::or_int(const Type& wanted) const {
  return wanted.sort.is_exact() ? wanted : scope_.semantics().type("int64");
}

}  // namespace rulesmith::go
