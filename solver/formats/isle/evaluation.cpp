#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "solver/formats/isle/interpreter.h"
#include "solver/formats/semantics/typing.h"

// Expressions: the calls of operators, and the inlining of helpers that have rules.

namespace rulesmith::isle {
namespace {

/// Throws Unsupported if `number` has more bits than `type`, which is a bit-vector. ISLE takes both
/// the signed and the unsigned spelling of those bits, such as -1 for a u64.
void require_fit(const Integer& number, const Type& type) {
  const Integer half = Integer(1) << (type.sort.sort.width() - 1);
  if (number < -half || number >= half + half)
    throw Unsupported(fmt::format("a literal that is out of the range of {}", type.text()));
}

}  // namespace

NodeId Interpreter::evaluate(const Expr& expr, Frame& frame) {
  const Step step(*this);
  if (expr.kind == Expr::Kind::Number) {
    return graph_.add(
        {.kind = Node::Kind::Number, .head = Pattern::constant(expr.number.numerator())});
  }
  if (expr.kind == Expr::Kind::Variable) {
    if (const std::optional<NodeId> bound = frame.find(expr.name)) return *bound;
    throw Unsupported("a variable that nothing binds");
  }
  if (expr.kind == Expr::Kind::Let) {
    const size_t outer_count = frame.variables.size();
    std::vector<NodeId> values;
    values.reserve(expr.items.size());
    for (const Expr& item : std::span(expr.items).first(expr.items.size() - 1)) {
      const NodeId value = coerce_to_declared(evaluate(item.items[0], frame), item.type, frame);
      frame.variables.emplace_back(item.name, value);
      values.push_back(value);
    }
    const NodeId body = evaluate(expr.items.back(), frame);
    frame.variables.resize(outer_count);
    return after(values, body);
  }

  std::vector<NodeId> arguments;
  arguments.reserve(expr.items.size());
  for (const Expr& item : expr.items) arguments.push_back(evaluate(item, frame));
  return construct(expr.name, std::move(arguments), frame);
}

NodeId Interpreter::construct(std::string_view name, std::vector<NodeId> arguments, Frame& frame) {
  const Step step(*this);
  const Term& term = program_.term(name);
  for (size_t i = 0; i < std::min(arguments.size(), term.parameter_types.size()); ++i)
    arguments[i] = coerce_to_declared(arguments[i], term.parameter_types[i], frame);
  if (name == "replace_branch_cond" && arguments.size() == 1)
    return replace_condition(arguments[0], frame);

  NodeId result = 0;
  if (term.rules.empty()) {
    const std::string older = fmt::format("{}.declared", name);
    const std::string_view meaning = term.is_declared && operators_.has(older) ? older : name;
    result = operators_.has(meaning) ? apply(meaning, arguments, frame)
                                     : unknown(name, arguments, frame);
  } else if (term.is_multi) {
    result = inline_any_rule(term, arguments, frame);
  } else {
    // A type must be known, and a choice among many instructions would make a large term.
    constexpr size_t kMostMergedInstructions = 8;
    const bool is_split =
        term.result_type == "Type" ||
        (term.result_type == "Value" && term.rules.size() > kMostMergedInstructions);
    result = is_split ? inline_first_rule(name, arguments) : merge_rules(name, arguments);
  }
  result = coerce_to_declared(result, term.result_type, frame);
  return term.rules.empty() ? result : after(arguments, result);
}

/// `result`, with the traps and failures of those of `computed` that it does not use. ISLE computes
/// each binding and each argument, whether it is used or not.
NodeId Interpreter::after(std::span<const NodeId> computed, NodeId result) {
  for (const NodeId value : computed) {
    if (!may_fail(value) || graph_.contains(result, value)) continue;
    const Type type = graph_[result].type;
    if (!type.sort.is_exact() && graph_[result].kind == Node::Kind::Unknown)
      throw Unsupported(graph_[result].cause);
    if (!type.sort.is_exact() || type.sort.sort == Sort::integer())
      throw Unsupported("an unused value that may trap or fail");
    result = call_macro("isle.after", {value, result}, type);
  }
  return result;
}

/// Whether `value` has a call that may trap or be undefined, other than those that were matched.
bool Interpreter::may_fail(NodeId value) {
  std::set<NodeId> seen;
  std::vector<NodeId> open{value};
  while (!open.empty()) {
    const NodeId next = graph_.resolve(open.back());
    open.pop_back();
    const Node& node = graph_[next];
    if (node.kind != Node::Kind::Call || !seen.insert(next).second) continue;
    choices_.count_steps(1);
    open.insert(open.end(), node.operands.begin(), node.operands.end());
    if (!node.head.applies(Op::Call)) continue;
    const Operation& operation = operators_.semantics().operation(node.head.parameter);
    if ((operation.traps_when || operation.defined_when) && !graph_.contains(root_, next))
      return true;
  }
  return false;
}

NodeId Interpreter::apply(std::string_view name, std::span<const NodeId> arguments, Frame& frame) {
  if (const std::optional<NodeId> call = try_apply(name, arguments, any_type(), frame))
    return *call;
  if (!arguments.empty() && graph_[arguments[0]].type.name == "Type")
    return apply_instruction(name, arguments, frame);
  for (const NodeId argument : arguments) {
    if (graph_[argument].kind == Node::Kind::Unknown) throw Unsupported(graph_[argument].cause);
  }
  throw Unsupported(fmt::format("the helper {} on such operands", name));
}

/// The first of `arguments` is the controlling type, from which that of the result follows.
NodeId Interpreter::apply_instruction(std::string_view name, std::span<const NodeId> arguments,
                                      Frame& frame) {
  const NodeId code =
      try_apply(fmt::format("{}.result", name), arguments.first(1), any_type(), frame)
          .value_or(arguments[0]);
  const ValueType* result = operators_.find(graph_[code].head.value);
  if (result == nullptr) throw Unsupported("a type that is no integer or vector of 128 bits");
  const std::span<const NodeId> operands = arguments.subspan(1);
  if (const std::optional<NodeId> call = try_apply(name, operands, result->type, frame))
    return *call;

  // The instruction is ill-typed if only the types of its values keep it from a definition.
  const auto fits = [&](const Type& wanted, NodeId operand) {
    const bool is_value = operators_.find(graph_[operand].type) != nullptr;
    return is_value ? operators_.find(wanted) != nullptr
                    : coerce(operand, wanted, frame).has_value();
  };
  for (const uint32_t number : operators_.semantics().overloads(name)) {
    const Operation& operation = operators_.semantics().operation(number);
    if (operation.result_type && operators_.find(*operation.result_type) != nullptr &&
        std::ranges::equal(operation.operand_types, operands, fits))
      throw NoValue{fmt::format("the new {} of the type {} is ill-typed", name, result->type.name)};
  }
  for (const NodeId operand : operands) {
    if (graph_[operand].kind == Node::Kind::Unknown) throw Unsupported(graph_[operand].cause);
  }
  throw Unsupported(fmt::format("the operator {} on such operands", name));
}

std::optional<NodeId> Interpreter::try_apply(std::string_view name,
                                             std::span<const NodeId> arguments, const Type& wanted,
                                             Frame& frame) {
  const Semantics& semantics = operators_.semantics();
  for (const uint32_t number : semantics.overloads(name)) {
    const Operation& operation = semantics.operation(number);
    if (operation.arity() != arguments.size()) continue;
    if (operation.result_type && !wanted.accepts(*operation.result_type)) continue;
    std::vector<NodeId> operands;
    std::vector<Typed> typed;
    for (size_t i = 0; i < arguments.size(); ++i) {
      const std::optional<NodeId> operand = coerce(arguments[i], operation.operand_types[i], frame);
      if (!operand) break;
      operands.push_back(*operand);
      // Only the value of an Int matters for the sort of a call, and each Int is a literal.
      typed.push_back({Pattern::constant(graph_[*operand].head.value), graph_[*operand].type});
    }
    if (operands.size() < arguments.size()) continue;
    const std::optional<Typed> call = resolve_call(semantics, {}, {&number, 1}, typed, wanted);
    if (!call) continue;

    const Type& type = wanted.name.empty() ? call->type : wanted;
    if (is_identity(operation) && typed[0].type.accepts(type)) return operands[0];
    const NodeId made = graph_.call(Pattern::call(number, {}), std::move(operands), type);
    if (!fold(made)) throw NoValue{fmt::format("{} has no value there", name)};
    if (type.sort.sort == Sort::integer() && graph_[made].kind != Node::Kind::Literal)
      throw Unsupported("a type that depends on a value");
    return made;
  }
  return std::nullopt;
}

/// Evaluates `call` if its operands are literals, and returns false if it is then undefined. An
/// instruction stays a call.
bool Interpreter::fold(NodeId call) {
  Node& node = graph_[call];
  if (operators_.semantics().operation(node.head.parameter).arbitrary_count() > 0) return true;
  std::vector<Value> values;
  for (const NodeId operand : node.operands) {
    if (graph_[operand].kind != Node::Kind::Literal) return true;
    values.push_back(graph_[operand].head.value);
  }
  const std::optional<Value>& value = operators_.evaluate(node.head.parameter, std::move(values));
  if (value && (node.type.is_constant || node.type.name.empty())) {
    node.kind = Node::Kind::Literal;
    node.head = Pattern::constant(*value);
    node.operands.clear();
  }
  return value.has_value();
}

NodeId Interpreter::unknown(std::string_view name, std::span<const NodeId> arguments,
                            Frame& frame) {
  constexpr size_t kLongestName = 40;
  std::string text = fmt::format("({}", name);
  std::vector<NodeId> key;
  key.reserve(arguments.size());
  for (const NodeId argument : arguments) {
    const std::string& known_as = graph_[argument].name;
    text += ' ' + (known_as.empty() || known_as.size() > kLongestName ? "_" : known_as);
    key.push_back(graph_.resolve(argument));
  }
  const Term& term = program_.term(name);
  Node node{
      .kind = Node::Kind::Unknown, .name = text + ')', .cause = fmt::format("the helper {}", name)};
  if (term.result_type == "Type" || term.result_type == "Value") throw Unsupported(node.cause);

  const auto [entry, is_new] = unknowns_.try_emplace({name, std::move(key)});
  if (is_new) entry->second = graph_.add(node);
  if (term.is_partial || !term.is_declared) {
    node.name += " succeeds";
    node.type = formula_type();
    frame.conditions.push_back(graph_.add(std::move(node)));
  }
  return entry->second;
}

/// The instruction that the rule has matched, with `condition` as its first operand.
NodeId Interpreter::replace_condition(NodeId condition, Frame& frame) {
  const Node& root = graph_[root_];
  if (root.operands.empty()) throw Unsupported("a new condition for what is no branch");
  std::vector<NodeId> operands = root.operands;
  operands[0] = condition;
  return apply(operators_.semantics().operation(root.head.parameter).name, operands, frame);
}

/// Each rule of a `multi` term is a case of its own.
NodeId Interpreter::inline_any_rule(const Term& term, std::span<const NodeId> arguments,
                                    Frame& frame) {
  if (!frame.fills_holes) throw Unsupported("a multi term inside another helper");
  const Rule& rule = term.rules[choices_.choose(term.rules.size())];
  Frame inner{.fills_holes = true};
  if (!match_rule(rule, arguments, inner)) throw NoMatch();
  frame.conditions.insert(frame.conditions.end(), inner.conditions.begin(), inner.conditions.end());
  inner.conditions.clear();
  const NodeId result = evaluate(rule.rhs, inner);
  frame.conditions.insert(frame.conditions.end(), inner.conditions.begin(), inner.conditions.end());
  return result;
}

/// One run assumes that a rule matches, and another that it does not.
NodeId Interpreter::inline_first_rule(std::string_view name, std::span<const NodeId> arguments) {
  for (const Rule& rule : program_.term(name).rules) {
    Frame inner;
    if (!match_rule(rule, arguments, inner)) continue;
    if (!inner.conditions.empty()) {
      const NodeId all = graph_.formula(Op::And, inner.conditions);
      const NodeId matches = call_macro("isle.holds", {all}, formula_type());
      const bool is_taken = choices_.choose(2) == 0;
      assumptions_.push_back(is_taken ? matches : graph_.formula(Op::Not, {matches}));
      if (!is_taken) continue;
    }
    return evaluate(rule.rhs, inner);
  }
  throw NoValue{fmt::format("no rule of {} applies", name)};
}

/// The rules of a helper as one conditional term, which is undefined where none of them matches.
NodeId Interpreter::merge_rules(std::string_view name, std::span<const NodeId> arguments) {
  struct Branch {
    NodeId condition;
    std::optional<NodeId> value;
  };

  const Term& term = program_.term(name);
  std::vector<Branch> branches;
  std::optional<NodeId> merged;
  std::string reason = fmt::format("no rule of {} applies", name);
  for (const Rule& rule : term.rules) {
    Frame inner;
    if (!match_rule(rule, arguments, inner)) continue;
    std::optional<NodeId> value;
    try {
      value = coerce_to_declared(evaluate(rule.rhs, inner), term.result_type, inner);
    } catch (const NoValue& failure) {
      reason = failure.reason;
    }
    if (inner.conditions.empty()) {
      merged = value;
      break;
    }
    const NodeId all = graph_.formula(Op::And, inner.conditions);
    branches.push_back({call_macro("isle.holds", {all}, formula_type()), value});
  }

  while (!branches.empty()) {
    const auto [condition, value] = branches.back();
    branches.pop_back();
    if (!value && !merged) continue;
    const Type type = graph_[value ? *value : *merged].type;
    if (!type.sort.is_exact() || type.sort.sort == Sort::integer() ||
        (merged && graph_[*merged].type != type))
      throw Unsupported(fmt::format("the helper {}", name));
    if (value && merged) {
      merged = call_macro("isle.if", {condition, *value, *merged}, type);
    } else if (value) {
      merged = call_macro("isle.only_if", {condition, *value}, type);
    } else {
      merged = call_macro("isle.only_if", {graph_.formula(Op::Not, {condition}), *merged}, type);
    }
  }
  if (!merged) throw NoValue{reason};
  return *merged;
}

/// `value` as an operand of `type`: a number takes the type, and an integer may be converted.
std::optional<NodeId> Interpreter::coerce(NodeId value, const Type& type, Frame& frame) {
  Node& node = graph_[value];
  const bool takes_untyped = type.sort.is_exact() && type.sort.sort != Sort::integer() &&
                             (type.is_constant || type.name.empty());
  if (node.kind == Node::Kind::Number) {
    if (!takes_untyped || !type.sort.sort.is(SortKind::BitVec)) return std::nullopt;
    require_fit(node.head.value.number().numerator(), type);
    return graph_.literal(Value::of_number(type.sort.sort, node.head.value.number()), type);
  }
  if (!node.type.sort.is_exact()) {
    if (!takes_untyped) return std::nullopt;
    node.type = type;
  }
  if (type.accepts(node.type)) return value;
  if (!type.is_constant || !node.type.is_constant) return std::nullopt;

  const Step step(*this);
  const std::string_view declared = program_.converter(node.type.name, type.name);
  const std::string generated = fmt::format("{}_into_{}", node.type.name, type.name);
  if (declared.empty()) return try_apply(generated, {&value, 1}, type, frame);
  const NodeId converted = construct(declared, {value}, frame);
  return type.accepts(graph_[converted].type) ? std::optional(converted) : std::nullopt;
}

/// `type` is a name in a declaration. It says nothing if the semantics lack it, as they do `Value`.
NodeId Interpreter::coerce_to_declared(NodeId value, std::string_view type, Frame& frame) {
  const TypeDefinition* definition = operators_.semantics().find_type(type);
  if (definition == nullptr) return value;
  const NodeId result = coerce(value, definition->type, frame).value_or(value);
  Type& known = graph_[result].type;
  if (known.name.empty() && known.sort == definition->type.sort) known = definition->type;
  return result;
}

}  // namespace rulesmith::isle
