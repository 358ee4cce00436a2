#include "solver/formats/isle/graph.h"

#include <utility>

#include "solver/formats/isle/operators.h"

namespace rulesmith::isle {
namespace {

constexpr size_t kMostNodes = 10000;
constexpr size_t kMostVariables = 100;
constexpr const char* kTooLargeToInline = "a term that is too large once its helpers are inlined";

Pattern variable_for(const Node& node, CaseBuilder& builder) {
  if (node.kind == Node::Kind::Unknown) {
    if (!node.type.sort.is_exact()) throw Unsupported(node.cause);
    // In a helper, the same text may be a call with other operands.
    std::string name = node.name;
    while (builder.find_variable(name)) name += '\'';
    return builder.unknown(name, node.type, node.cause).pattern;
  }
  const std::string name = node.name.empty() ? "_" : node.name;
  if (!node.widening) return builder.new_variable(name, node.type).pattern;
  const Type& narrow = builder.semantics().operation(*node.widening).operand_types[0];
  return Pattern::call(*node.widening, {builder.new_variable(name, narrow).pattern});
}

}  // namespace

NodeId Graph::add(Node node) {
  if (nodes_.size() == kMostNodes) throw Unsupported(kTooLargeToInline);
  nodes_.push_back(std::move(node));
  return nodes_.size() - 1;
}

NodeId Graph::literal(Value value, Type type) {
  return add({Node::Kind::Literal, std::move(type), Pattern::constant(std::move(value))});
}

NodeId Graph::call(Pattern head, std::vector<NodeId> operands, Type type) {
  return add({Node::Kind::Call, std::move(type), std::move(head), std::move(operands)});
}

NodeId Graph::formula(Op op, std::vector<NodeId> operands) {
  if (op == Op::And && operands.size() == 1) return operands[0];
  return call(Pattern::apply(op, {}), std::move(operands), formula_type());
}

NodeId Graph::resolve(NodeId id) const {
  while (nodes_[id].kind == Node::Kind::Alias) id = nodes_[id].operands[0];
  return id;
}

bool Graph::contains(NodeId whole, NodeId part) const {
  std::vector<bool> is_seen(nodes_.size());
  std::vector<NodeId> open{whole};
  while (!open.empty()) {
    const NodeId next = open.back();
    open.pop_back();
    if (is_seen[next]) continue;
    is_seen[next] = true;
    open.insert(open.end(), nodes_[next].operands.begin(), nodes_[next].operands.end());
  }
  return is_seen[resolve(part)];
}

Typed Graph::build(NodeId id, CaseBuilder& builder) {
  return {tree_of(id, builder, 0), (*this)[id].type};
}

Pattern Graph::tree_of(NodeId id, CaseBuilder& builder, size_t depth) {
  ++built_nodes_;
  if (built_nodes_ > kMostNodes || depth > Pattern::kMaxDepth / 2)
    throw Unsupported(kTooLargeToInline);
  const Node& node = (*this)[id];
  if (node.kind == Node::Kind::Hole || node.kind == Node::Kind::Unknown) {
    const auto [entry, is_new] = variables_.try_emplace(resolve(id));
    if (variables_.size() > kMostVariables) throw Unsupported("too many variables");
    if (is_new) entry->second = variable_for(node, builder);
    return entry->second;
  }
  Pattern tree = node.head;
  for (const NodeId operand : node.operands)
    tree.children.push_back(tree_of(operand, builder, depth + 1));
  return tree;
}

}  // namespace rulesmith::isle
