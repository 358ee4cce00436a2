#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include "solver/theory/theory_solver.h"
#include "solver/theory/uf/signature_table.h"

namespace rulesmith {

/// Uninterpreted functions, by congruence closure with a proof forest for explanations (Nieuwenhuis
/// and Oliveras, "Fast Congruence Closure and Extensions", 2007).
///
/// An equality is a node too, which joins the class of true or of false. So congruence also
/// propagates disequalities, and predicates need nothing special. Nodes are added at decision
/// level 0 only, so backtracking has only merges to undo.
class Egraph final : public TheorySolver {
 public:
  explicit Egraph(TheoryContext& context);
  Egraph(const Egraph&) = delete;
  Egraph& operator=(const Egraph&) = delete;

  /// Adds a node for `term`. With `arguments`, the nodes of its arguments, it is an application
  /// that congruence applies to. Without them it is a leaf, whatever its operator.
  NodeId add(TermId term, std::span<const NodeId> arguments = {});
  /// Makes the Boolean `node` equivalent to `literal`. Every Boolean term needs this.
  void attach(NodeId node, Literal literal);
  /// Adds a node for a = b that is equivalent to `literal`.
  void add_equality(NodeId a, NodeId b, Literal literal);

  /// The node of `term`, or kNoNode.
  NodeId find(TermId term) const {
    const auto found = nodes_by_term_.find(term);
    return found == nodes_by_term_.end() ? kNoNode : found->second;
  }
  NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  /// The term of `node`, or kNoTerm if `add_equality` made the node.
  TermId term(NodeId node) const { return nodes_[node].term; }
  std::span<const NodeId> arguments(NodeId node) const { return nodes_[node].arguments; }
  /// The representative of the class of `node`. It is a constant if the class has one.
  NodeId root(NodeId node) const { return roots_[node]; }
  /// The parent of `node` in the proof forest, with which it was merged directly, or kNoNode.
  NodeId proof_parent(NodeId node) const { return nodes_[node].proof_parent; }
  bool is_true(NodeId node) const { return root(node) == kTrue; }
  /// Appends literals that imply the equality of two nodes of one class.
  void explain_equality(NodeId a, NodeId b, std::vector<Literal>& premises);

  void open_level() override { levels_.push_back(merges_.size()); }
  void backtrack_to(uint32_t level) override;
  void assign(Literal literal) override;
  void propagate() override;
  Inference explain(Literal implied, uint32_t cookie, std::vector<Literal>& premises) override;

 private:
  static constexpr NodeId kTrue = 0;
  static constexpr NodeId kFalse = 1;

  /// Why two nodes are equal.
  struct Cause {
    enum Kind : uint8_t {
      Assigned,          // `literal` is true.
      Congruent,         // The nodes apply one operator to equal arguments.
      CongruentSwapped,  // Congruent equalities, with their sides swapped.
      SidesEqual,        // An equality is true.
      SidesConstants,    // An equality is false: its sides equal `constants`.
    } kind = Assigned;
    Literal literal{};
    std::array<NodeId, 2> constants{};
  };
  struct Node {
    TermId term;
    Operator head;
    absl::InlinedVector<NodeId, 2> arguments;
    std::optional<Literal> literal{};
    NodeId next;  // The members of a class form a ring.
    uint32_t class_size = 1;

    std::vector<NodeId> parents{};  // Of a root: the applications with an argument in its class.
    NodeId proof_parent = kNoNode;
    Cause cause{};           // Why it equals `proof_parent`.
    uint64_t visited = 0;    // The stamp of the last search for a common ancestor that came here.
    uint64_t explained = 0;  // The stamp of the last explanation that used its proof edge.
  };
  struct PendingMerge {
    NodeId a;
    NodeId b;
    Cause cause;
  };
  /// What is needed to undo a merge.
  struct Merge {
    NodeId absorbed;  // The root of the class that joined the other.
    NodeId a;         // The ends of the new edge in the proof forest.
    NodeId b;
    size_t parents_before;
    size_t removed_before;
  };

  NodeId add_node(TermId term, Operator head, std::span<const NodeId> arguments);
  bool is_equality(NodeId node) const { return nodes_[node].head.op == Op::Equal; }
  bool is_constant(NodeId node) const { return nodes_[node].head.op == Op::Constant; }
  /// The work of absorbing a class.
  size_t merge_cost(NodeId root) const {
    return nodes_[root].class_size + nodes_[root].parents.size();
  }
  void assign_node(NodeId node, Literal literal);
  void merge(const PendingMerge& pending);
  void relabel(NodeId first, NodeId root);
  void imply_members(NodeId first, bool truth);
  bool insert_signature(NodeId node);
  uint32_t signature_hash(NodeId node) const;
  bool congruent(NodeId a, NodeId b) const;
  void undo(const Merge& merge);

  // explanations.cpp
  void add_proof_edge(NodeId from, NodeId to, const Cause& cause);
  void explain_goals(std::vector<Literal>& premises);
  void explain_cause(NodeId a, NodeId b, const Cause& cause, std::vector<Literal>& premises);
  NodeId common_ancestor(NodeId a, NodeId b);

  TheoryContext& context_;
  std::vector<Node> nodes_;
  std::vector<NodeId> roots_;
  absl::flat_hash_map<TermId, NodeId> nodes_by_term_;
  std::vector<absl::InlinedVector<NodeId, 2>> nodes_by_variable_;
  SignatureTable table_;  // One application for each operator and classes of arguments.
  std::vector<PendingMerge> pending_;
  std::vector<Merge> merges_;
  /// The applications that merges took out of the table, each with its hash at that time.
  std::vector<std::pair<NodeId, uint32_t>> removed_signatures_;
  std::vector<size_t> levels_;  // By decision level: the size of `merges_` at its start.
  std::vector<std::pair<NodeId, NodeId>> goals_;  // The equalities that are still to be explained.
  uint64_t stamp_ = 0;
};

}  // namespace rulesmith
