#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "solver/formats/stated_rule.h"
#include "solver/term/integer.h"

// A rule of Alive or a pair of LLVM functions, as a graph of values whose widths may be open.

namespace rulesmith::llvm {

/// A node's position in its Program. Operands come before their users.
using NodeId = size_t;

struct Node {
  enum class Kind : uint8_t {
    Input,
    Constant,  // A symbolic constant, such as C1.
    Number,
    Undef,
    Instruction,
    Function,   // An operator or a function of a constant expression.
    Predicate,  // A part of a precondition. It has no width.
  };

  Kind kind;
  /// The name of a variable, or of an operator in the semantics.
  std::string name{};
  std::vector<NodeId> operands{};
  Integer number{};
  /// For an `icmp` that stands for every comparison, the name that it shares with others.
  std::string open_comparison{};
  /// For a helper without a meaning, the text of the call.
  std::string unknown_call{};
  /// The first register that holds the value, if any does.
  std::string label{};
};

/// The claim that `target` refines `source`.
struct Goal {
  NodeId source;
  NodeId target;
  /// Empty for the result of the whole rule.
  std::string choice{};
};

/// The methods that add something throw Unsupported if the program gets too large or ill-typed.
class Program {
 public:
  NodeId add(Node node);
  void set_label(NodeId node, std::string label);
  /// `result`, after those of `statements` that it does not use and that no instruction does.
  NodeId after_unused(const std::vector<NodeId>& statements, NodeId result);

  void unify(NodeId first, NodeId second);
  void fix_width(NodeId node, uint32_t width);
  void require_narrower(NodeId narrow, NodeId wide) { orders_.emplace_back(narrow, wide); }

  const std::vector<Node>& nodes() const { return nodes_; }
  /// The first of the nodes that must be as wide as `node`.
  NodeId leader(NodeId node) const;
  /// Zero if the width is open.
  uint32_t width(NodeId node) const { return facts_[leader(node)].width; }
  /// The pairs of a node and one that must be wider.
  const std::vector<std::pair<NodeId, NodeId>>& orders() const { return orders_; }
  /// The number of nodes in the tree of `node`.
  size_t tree_size(NodeId node) const { return facts_[node].size; }
  /// Whether the rewriter knows the value.
  bool is_constant(NodeId node) const;

 private:
  struct Facts {
    NodeId parent;
    uint32_t width = 0;
    size_t size = 1;
    size_t depth = 1;
    bool is_used = false;
  };

  std::vector<Node> nodes_;
  std::vector<Facts> facts_;
  std::vector<std::pair<NodeId, NodeId>> orders_;
};

/// One case for each goal and each choice of the open comparisons, under the predicates `guards`.
/// Throws Unsupported.
std::vector<RuleCase> cases_of(const Semantics& semantics, const Program& program,
                               const std::vector<Goal>& goals, const std::vector<NodeId>& guards);

}  // namespace rulesmith::llvm
