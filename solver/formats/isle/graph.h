#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solver/formats/semantics/case_builder.h"

// The values of one run of a rule. What is matched starts as a hole, and patterns fill it in.

namespace rulesmith::isle {

using NodeId = size_t;

struct Node {
  enum class Kind : uint8_t {
    Hole,     // Any value of the type.
    Alias,    // The same as the only operand.
    Literal,  // `head` is a constant.
    Call,     // `head` lacks only its operands.
    Number,   // A literal whose type is not known yet. `head` is an Int.
    Unknown,  // The result of a helper without a meaning. Its type may not be known yet.
  };

  Kind kind = Kind::Hole;
  Type type{.sort = {GradualSort::Family::Any}};
  Pattern head{};
  std::vector<NodeId> operands{};
  /// Of a hole, the variable that it was first bound to. Of an unknown, the text of the call.
  std::string name{};
  /// Why a rule that depends on an unknown is unsupported.
  std::string cause{};
  /// Of a hole that is an immediate: the name of the type of its instruction, and the operation
  /// that makes it from a variable that has just the bits of that type.
  std::string instruction_type{};
  std::optional<uint32_t> widening{};
};

class Graph {
 public:
  /// Throws Unsupported if there are too many nodes.
  NodeId add(Node node);
  NodeId literal(Value value, Type type);
  NodeId call(Pattern head, std::vector<NodeId> operands, Type type);
  NodeId formula(Op op, std::vector<NodeId> operands);

  /// The node that `id` is an alias of, or else itself.
  NodeId resolve(NodeId id) const;
  /// The reference stays valid when nodes are added.
  Node& operator[](NodeId id) { return nodes_[resolve(id)]; }
  bool contains(NodeId whole, NodeId part) const;

  /// The tree of `id`, with a variable of `builder` for each hole. Throws Unsupported.
  Typed build(NodeId id, CaseBuilder& builder);
  /// The size of all trees so far.
  size_t built_nodes() const { return built_nodes_; }

 private:
  Pattern tree_of(NodeId id, CaseBuilder& builder, size_t depth);

  std::deque<Node> nodes_;
  std::map<NodeId, Pattern> variables_;
  size_t built_nodes_ = 0;
};

}  // namespace rulesmith::isle
