#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "solver/formats/stated_rule.h"
#include "solver/term/float.h"

// A rule of Alive or a pair of LLVM functions, as a graph of values whose types may be open.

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
  /// What the number is as a float. Empty if it can only be an integer.
  std::optional<Float> floating{};
  /// The fast-math flags of an instruction: any of `nnan`, `ninf` and `nsz`.
  std::set<std::string> flags{};
  /// For an `icmp` or `fcmp` that stands for every comparison, the name that it shares with others.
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
  /// Makes `node` a float, of `format` if there is one. A node is an integer unless this is said.
  void fix_float(NodeId node, std::optional<FloatFormat> format = std::nullopt);
  void require_narrower(NodeId narrow, NodeId wide) { orders_.emplace_back(narrow, wide); }

  const std::vector<Node>& nodes() const { return nodes_; }
  /// The first of the nodes that must have the type of `node`.
  NodeId leader(NodeId node) const;
  /// Zero if the width is open.
  uint32_t width(NodeId node) const { return facts_[leader(node)].width; }
  bool is_float(NodeId node) const { return facts_[leader(node)].is_float; }
  /// Empty if the format is open.
  std::optional<FloatFormat> format(NodeId node) const { return facts_[leader(node)].format; }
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
    bool is_float = false;
    std::optional<FloatFormat> format{};
    size_t size = 1;
    size_t depth = 1;
    bool is_used = false;
  };

  std::vector<Node> nodes_;
  std::vector<Facts> facts_;
  std::vector<std::pair<NodeId, NodeId>> orders_;
};

/// One case for each goal and each of the `variants_of` the program, under the predicates `guards`.
/// Throws Unsupported.
std::vector<RuleCase> cases_of(const Semantics& semantics, const Program& program,
                               const std::vector<Goal>& goals, const std::vector<NodeId>& guards);

}  // namespace rulesmith::llvm
