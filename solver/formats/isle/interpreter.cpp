#include "solver/formats/isle/interpreter.h"

#include <algorithm>

#include <fmt/core.h>
#include <fmt/format.h>

namespace rulesmith::isle {

size_t Choices::choose(size_t count) {
  if (position_ == path_.size()) path_.push_back({0, count});
  ++position_;
  return path_[position_ - 1].taken;
}

bool Choices::advance() {
  position_ = 0;
  while (!path_.empty() && path_.back().taken + 1 == path_.back().count) path_.pop_back();
  if (path_.empty()) return false;
  ++path_.back().taken;
  return true;
}

std::vector<size_t> Choices::taken() const {
  std::vector<size_t> options;
  for (const Choice& choice : path_) {
    if (choice.count > 1) options.push_back(choice.taken);
  }
  return options;
}

void Choices::count_steps(size_t count) {
  steps_ += count;
  if (is_out_of_steps()) throw Unsupported("too many choices of types or of helper rules");
}

bool Choices::is_out_of_steps() const {
  constexpr size_t kMostSteps = 400'000;
  return steps_ > kMostSteps;
}

Interpreter::Step::Step(Interpreter& interpreter) : depth_(interpreter.depth_) {
  constexpr size_t kDeepest = 300;
  interpreter.choices_.count_steps(1);
  if (depth_ == kDeepest) throw Unsupported("a recursion or a nesting that is too deep");
  ++depth_;
}

std::optional<NodeId> Interpreter::Frame::find(std::string_view name) const {
  const auto found = std::find_if(variables.rbegin(), variables.rend(),
                                  [&](const auto& variable) { return variable.first == name; });
  return found == variables.rend() ? std::nullopt : std::optional(found->second);
}

std::optional<RuleCase> Interpreter::run(const Rule& rule, const Type& type) {
  root_ = graph_.add({.type = type});
  Frame frame{.fills_holes = true};
  NodeId rhs = root_;
  std::string remark;
  try {
    if (!match(rule.lhs.items[0], root_, frame, nullptr)) return std::nullopt;
    is_refused_ = !match_clauses(rule, frame);
    if (!is_refused_) rhs = right_side(rule, frame, remark);
  } catch (const NoMatch&) {
    return std::nullopt;
  } catch (const NoValue&) {
    return std::nullopt;
  }

  CaseBuilder builder(operators_.semantics());
  const Typed lhs = graph_.build(root_, builder);
  if (is_refused_) {
    builder.require({Pattern::constant(false), formula_type()});
    return builder.finish(lhs, lhs);
  }
  for (const NodeId condition : frame.conditions) builder.require(graph_.build(condition, builder));
  for (const NodeId assumption : assumptions_) builder.require(graph_.build(assumption, builder));
  const Typed built = graph_.build(rhs, builder);
  RuleCase made = builder.finish(lhs, built);
  made.choice = describe_types(frame, made) + remark;
  choices_.count_steps(graph_.built_nodes());
  return made;
}

/// If the right side has no value of the right type, it is undefined, and `remark` says why.
NodeId Interpreter::right_side(const Rule& rule, Frame& frame, std::string& remark) {
  const Type type = graph_[root_].type;
  try {
    const NodeId rhs = evaluate(rule.rhs, frame);
    const Node& node = graph_[rhs];
    if (node.kind == Node::Kind::Unknown) throw Unsupported(node.cause);
    if (node.type.is_constant || node.kind == Node::Kind::Number)
      throw Unsupported("a right side that is no value");
    if (type.accepts(node.type)) return rhs;
    remark = fmt::format("; the right side has the type {}", node.type.text());
  } catch (const NoValue& failure) {
    remark = "; " + failure.reason;
  }
  return call_macro("isle.only_if", {graph_.literal(false, formula_type()), root_}, type);
}

/// The rule's variables that are types, and then the values that are not as wide as the root.
std::string Interpreter::describe_types(const Frame& frame, const RuleCase& made) {
  std::vector<std::string> parts;
  for (const auto& [name, id] : frame.variables) {
    const Node& node = graph_[id];
    const bool is_type = node.kind == Node::Kind::Literal && node.type.name == "Type";
    if (const ValueType* type = is_type ? operators_.find(node.head.value) : nullptr)
      parts.push_back(fmt::format("{} = {}", name, type->type.name));
  }
  if (parts.empty()) parts.push_back("type " + made.type.text());
  for (size_t i = 0; i < made.types.size(); ++i) {
    const Type& type = made.types[i];
    // The type of a narrow immediate is named as in `u64.I8`.
    const size_t dot = type.name.find('.');
    const bool has_value_type = operators_.find(type) != nullptr || dot != std::string::npos;
    if (!has_value_type || type.sort == made.type.sort) continue;
    parts.push_back(fmt::format("{}: {}", made.rule.parameters[i].name, type.name.substr(dot + 1)));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

NodeId Interpreter::call_macro(std::string_view name, std::vector<NodeId> operands, Type type) {
  return graph_.call(Pattern::call(operators_.macro(name), {}), std::move(operands),
                     std::move(type));
}

}  // namespace rulesmith::isle
