#include <algorithm>
#include <string>

#include <fmt/core.h>

#include "solver/formats/isle/interpreter.h"

// Patterns. Each function returns false if the pattern certainly does not match, and otherwise adds
// to the frame what it binds and what must hold.

namespace rulesmith::isle {

bool Interpreter::match(const Expr& pattern, NodeId subject, Frame& frame,
                        const Expansion* expansion) {
  const Step step(*this);
  if (pattern.kind == Expr::Kind::Wildcard) return true;
  if (pattern.kind == Expr::Kind::Number) return unify(subject, evaluate(pattern, frame), frame);
  if (pattern.kind == Expr::Kind::Term) return match_term(pattern, subject, frame, expansion);
  return match_variable(pattern, subject, frame, expansion) &&
         (pattern.items.empty() || match(pattern.items[0], subject, frame, expansion));
}

bool Interpreter::match_variable(const Expr& pattern, NodeId subject, Frame& frame,
                                 const Expansion* expansion) {
  for (size_t i = 0; expansion != nullptr && i < expansion->head->items.size(); ++i) {
    if (expansion->head->items[i].name == pattern.name)
      return match(expansion->use->items[i], subject, frame, expansion->outer);
  }
  if (const std::optional<NodeId> bound = frame.find(pattern.name))
    return unify(subject, *bound, frame);
  frame.variables.emplace_back(pattern.name, subject);
  if (graph_[subject].name.empty()) graph_[subject].name = pattern.name;
  return true;
}

bool Interpreter::match_term(const Expr& pattern, NodeId subject, Frame& frame,
                             const Expansion* expansion) {
  const std::string name(pattern.name);
  const std::vector<Expr>& macro = program_.term(name).macro;
  if (!macro.empty() && macro[0].items.size() == pattern.items.size()) {
    const Expansion inner{&macro[0], &pattern, expansion};
    return match(macro[1], subject, frame, &inner);
  }
  // The preludes use the other two to hand a whole instruction to an extractor.
  if (name == "and" || name == "inst_data_value_tupled" || name == "inst_data_tupled") {
    return std::ranges::all_of(
        pattern.items, [&](const Expr& item) { return match(item, subject, frame, expansion); });
  }
  if (name == "value_type" && pattern.items.size() == 1)
    return match(pattern.items[0], type_of(subject), frame, expansion);

  const Node& node = graph_[subject];
  const bool is_open = frame.fills_holes && node.kind == Node::Kind::Hole;
  if (operators_.has(name + ".matches") ||
      (operators_.has(name + ".1") && (!is_open || inverses(pattern, node.type).empty())))
    return match_by_test(pattern, subject, frame, expansion);
  if (node.kind == Node::Kind::Unknown && !pattern.items.empty()) throw Unsupported(node.cause);
  if (!operators_.has(name))
    throw Unsupported(
        fmt::format("the {} {}", node.type.is_constant ? "extractor" : "operator", name));
  if (pattern.items.empty()) return unify(subject, apply(name, {}, frame), frame);

  const std::vector<Signature>& signatures = inverses(pattern, node.type);
  if (!frame.fills_holes || (signatures.empty() && node.type.is_constant))
    throw Unsupported(fmt::format("the extractor {}", name));
  if (signatures.empty()) return false;
  return match_by_inverse(pattern, signatures[choices_.choose(signatures.size())], subject, frame,
                          expansion);
}

/// An instruction's pattern has its type first, which the operator need not take.
const std::vector<Signature>& Interpreter::inverses(const Expr& pattern, const Type& type) {
  const size_t count = pattern.items.size();
  const std::vector<Signature>& plain = operators_.signatures(pattern.name, count, type);
  const bool has_type = !type.is_constant && type.name != "Effect";
  if (!plain.empty() || count == 0 || !has_type) return plain;
  return operators_.signatures(pattern.name, count - 1, type);
}

bool Interpreter::match_by_test(const Expr& pattern, NodeId subject, Frame& frame,
                                const Expansion* expansion) {
  try {
    const std::string test = fmt::format("{}.matches", pattern.name);
    if (operators_.has(test) && !require(apply(test, {&subject, 1}, frame), frame)) return false;
    for (size_t i = 0; i < pattern.items.size(); ++i) {
      const std::string getter = fmt::format("{}.{}", pattern.name, i + 1);
      const bool is_whole = pattern.items.size() == 1 && !operators_.has(getter);
      const NodeId part = is_whole ? subject : apply(getter, {&subject, 1}, frame);
      if (!match(pattern.items[i], part, frame, expansion)) return false;
    }
    return true;
  } catch (const NoValue&) {
    return false;
  }
}

bool Interpreter::match_by_inverse(const Expr& pattern, const Signature& signature, NodeId subject,
                                   Frame& frame, const Expansion* expansion) {
  const Semantics& semantics = operators_.semantics();
  const Node matched = graph_[subject];
  std::span<const Expr> items = pattern.items;
  if (items.size() > signature.operands.size()) {
    if (!match(items[0], type_of(subject), frame, expansion)) return false;
    items = items.subspan(1);
  }
  const Operation& operation = semantics.operation(signature.number);
  if (is_identity(operation) && signature.operands[0] == matched.type)
    return match(items[0], subject, frame, expansion);

  const bool is_instruction = !matched.type.is_constant;
  const std::string type =
      is_instruction ? value_type(matched).type.name : matched.instruction_type;
  const std::vector<uint32_t> widenings =
      semantics.overloads(fmt::format("{}.of.{}", pattern.name, type));
  if (is_instruction && widenings.empty() && operators_.has(fmt::format("{}.of.I8", pattern.name)))
    return false;

  std::vector<NodeId> operands;
  operands.reserve(items.size());
  for (const Type& operand : signature.operands) {
    if (operand.sort.sort == Sort::integer()) {
      operands.push_back(type_of(subject));
      continue;
    }
    Node hole{.type = operand};
    if (!widenings.empty() && items.size() == 1 && semantics.operation(widenings[0]).arity() == 1) {
      hole.instruction_type = type;
      hole.widening = widenings[0];
    }
    operands.push_back(graph_.add(std::move(hole)));
  }
  const NodeId made = graph_.call(Pattern::call(signature.number, {}), operands, matched.type);
  if (!unify(subject, made, frame)) return false;
  for (size_t i = 0; i < items.size(); ++i) {
    if (!match(items[i], operands[i], frame, expansion)) return false;
  }
  // In `k @ (iconst _ _)`, the constant goes by the name k.
  if (items.size() == 1 && graph_[operands[0]].widening && graph_[operands[0]].name.empty())
    graph_[operands[0]].name = matched.name;
  const bool is_defined = fold(made);
  has_unfit_constant_ |= !is_defined;
  return is_defined;
}

bool Interpreter::match_clauses(const Rule& rule, Frame& frame) {
  try {
    for (const Clause& clause : rule.clauses) {
      const NodeId value = evaluate(clause.value, frame);
      // A comparison with a constant is undefined with the value, which needs no further condition.
      const bool is_compared = clause.pattern.kind == Expr::Kind::Number ||
                               clause.pattern.name == "true" || clause.pattern.name == "false";
      if (graph_[value].kind == Node::Kind::Call && !is_compared)
        frame.conditions.push_back(call_macro("isle.is_defined", {value}, formula_type()));
      if (!match(clause.pattern, value, frame, nullptr)) return false;
    }
    return true;
  } catch (const NoValue&) {
    return false;
  }
}

bool Interpreter::match_rule(const Rule& rule, std::span<const NodeId> arguments, Frame& frame) {
  if (rule.lhs.items.size() != arguments.size())
    throw Unsupported(fmt::format("the helper {} with so many operands", rule.lhs.name));
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (!match(rule.lhs.items[i], arguments[i], frame, nullptr)) return false;
  }
  return match_clauses(rule, frame);
}

bool Interpreter::unify(NodeId subject, NodeId wanted, Frame& frame) {
  if (graph_.resolve(subject) == graph_.resolve(wanted)) return true;
  const auto is_untyped = [&](NodeId id) { return !graph_[id].type.sort.is_exact(); };
  if (is_untyped(subject) && !is_untyped(wanted))
    subject = coerce(subject, graph_[wanted].type, frame).value_or(subject);
  if (is_untyped(wanted) && !is_untyped(subject))
    wanted = coerce(wanted, graph_[subject].type, frame).value_or(wanted);

  Node& node = graph_[subject];
  const Node& other = graph_[wanted];
  if (node.kind == Node::Kind::Number && other.kind == Node::Kind::Number)
    return node.head == other.head;
  if (is_untyped(subject) || is_untyped(wanted) || !node.type.accepts(other.type)) {
    const bool are_typed = !is_untyped(subject) && !is_untyped(wanted);
    if (are_typed && !node.type.is_constant && !other.type.is_constant) return false;
    if (node.kind == Node::Kind::Unknown) throw Unsupported(node.cause);
    throw Unsupported("a pattern of another type than what it matches");
  }
  if (node.kind == Node::Kind::Literal && other.kind == Node::Kind::Literal)
    return node.head == other.head;
  if (frame.fills_holes && node.kind == Node::Kind::Hole && !graph_.contains(wanted, subject)) {
    node.kind = Node::Kind::Alias;
    node.operands = {wanted};
    return true;
  }
  if (other.kind == Node::Kind::Literal && other.head.value.sort() == Sort::boolean())
    return require(other.head.value.boolean() ? subject : graph_.formula(Op::Not, {subject}),
                   frame);
  return require(graph_.formula(Op::Equal, {subject, wanted}), frame);
}

bool Interpreter::require(NodeId formula, Frame& frame) {
  const Node& node = graph_[formula];
  if (!node.type.sort.admits(Sort::boolean())) throw Unsupported("a test that gives no Bool");
  if (node.kind == Node::Kind::Literal) return node.head.value.boolean();
  frame.conditions.push_back(formula);
  return true;
}

/// A plain sort counts as the scalar type of its width, and an effect as a type without a code.
ValueType Interpreter::value_type(const Node& node) const {
  for (const ValueType& candidate : operators_.value_types()) {
    if (candidate.type.accepts(node.type) && node.type.sort.is_exact()) return candidate;
  }
  if (node.type.name == "Effect") return {node.type, Integer(0), false};
  throw Unsupported(node.cause.empty() ? "the type of what is no value" : node.cause);
}

NodeId Interpreter::type_of(NodeId value) {
  return graph_.literal(value_type(graph_[value]).code, operators_.semantics().type("Type"));
}

}  // namespace rulesmith::isle
