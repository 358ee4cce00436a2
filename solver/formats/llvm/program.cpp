#include "solver/formats/llvm/program.h"

#include <algorithm>

namespace rulesmith::llvm {

NodeId Program::add(Node node) {
  constexpr size_t kMostNodes = 2000;
  constexpr size_t kLargestTree = 5000;
  constexpr size_t kDeepestTree = 200;
  Facts facts{.parent = nodes_.size()};
  for (const NodeId operand : node.operands) {
    facts.size += facts_[operand].size;
    facts.depth = std::max(facts.depth, facts_[operand].depth + 1);
    if (node.kind == Node::Kind::Instruction) facts_[operand].is_used = true;
  }
  if (nodes_.size() == kMostNodes || facts.size > kLargestTree || facts.depth > kDeepestTree)
    throw Unsupported("too many instructions");
  nodes_.push_back(std::move(node));
  facts_.push_back(facts);
  return facts.parent;
}

void Program::set_label(NodeId node, std::string label) {
  if (nodes_[node].label.empty()) nodes_[node].label = std::move(label);
}

NodeId Program::after_unused(const std::vector<NodeId>& statements, NodeId result) {
  const NodeId given = result;
  for (const NodeId statement : statements) {
    if (statement == given || facts_[statement].is_used) continue;
    if (nodes_[statement].kind != Node::Kind::Instruction) continue;
    result =
        add({.kind = Node::Kind::Instruction, .name = "after", .operands = {statement, result}});
    unify(result, given);
  }
  return result;
}

void Program::unify(NodeId first, NodeId second) {
  const NodeId earlier = std::min(leader(first), leader(second));
  const NodeId later = std::max(leader(first), leader(second));
  if (facts_[later].width != 0) fix_width(earlier, facts_[later].width);
  if (facts_[later].is_float) fix_float(earlier, facts_[later].format);
  facts_[later].parent = earlier;
}

void Program::fix_width(NodeId node, uint32_t width) {
  uint32_t& known = facts_[leader(node)].width;
  if (is_float(node) || (known != 0 && known != width))
    throw Unsupported("types that do not agree");
  known = width;
}

void Program::fix_float(NodeId node, std::optional<FloatFormat> format) {
  Facts& known = facts_[leader(node)];
  if (known.width != 0 || (known.format && format && known.format != format))
    throw Unsupported("types that do not agree");
  known.is_float = true;
  if (format) known.format = format;
}

NodeId Program::leader(NodeId node) const {
  while (facts_[node].parent != node) node = facts_[node].parent;
  return node;
}

bool Program::is_constant(NodeId node) const {
  const Node::Kind kind = nodes_[node].kind;
  return kind != Node::Kind::Input && kind != Node::Kind::Instruction && kind != Node::Kind::Undef;
}

}  // namespace rulesmith::llvm
