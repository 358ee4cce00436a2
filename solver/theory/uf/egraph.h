#pragma once

#include <absl/container/flat_hash_map.h>

#include "solver/theory/theory_solver.h"
#include "solver/theory/uf/signature_table.h"

namespace rulesmith {

/// Uninterpreted functions, by congruence closure with a proof forest for explanations (Nieuwenhuis
/// and Oliveras, "Fast Congruence Closure and Extensions", 2007).
///
/// An equality is a node too, which joins the class of true or of false. So congruence also
/// propagates disequalities, and predicates need nothing special. Nodes are added at the root of
/// the search only, which leaves merges as the one thing to undo.
class Egraph final : public TheorySolver {
 public:
  explicit Egraph(TheoryContext& context);
  Egraph(const Egraph&) = delete;
  Egraph& operator=(const Egraph&) = delete;

  /// With `arguments`, the term is an application that congruence applies to.
  NodeId add(TermId term, std::span<const NodeId> arguments = {});
  /// Ties a Boolean node to its literal.
  void attach(NodeId node, Literal literal);
  void add_equality(NodeId a, NodeId b, Literal literal);

  NodeId find(TermId term) const {
    const auto found = nodes_by_term_.find(term);
    return found == nodes_by_term_.end() ? kNoNode : found->second;
  }
  NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  /// kNoTerm for an equality.
  TermId term(NodeId node) const { return nodes_[node].term; }
  std::span<const NodeId> arguments(NodeId node) const { return nodes_[node].arguments; }
  /// A constant if the class has one.
  NodeId root(NodeId node) const { return roots_[node]; }
  /// The node that this one was merged with directly, if it was.
  NodeId merged_with(NodeId node) const { return nodes_[node].proof_parent; }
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
      Assigned,
      Congruent,
      Crossed,         // Congruent equalities, with their sides swapped.
      SidesEqual,      // An equality is true.
      SidesConstants,  // An equality is false: its sides equal `constants`.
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
    Cause cause{};
    uint64_t visited = 0;
    uint64_t explained = 0;
  };
  struct Pending {
    NodeId a;
    NodeId b;
    Cause cause;
  };
  struct Merge {
    NodeId absorbed;  // A root.
    NodeId a;         // The ends of the new edge in the proof forest.
    NodeId b;
    size_t parents_before;
    size_t unlisted_before;
  };

  NodeId add_node(TermId term, Operator head, std::span<const NodeId> arguments);
  bool is_equality(NodeId node) const { return nodes_[node].head.op == Op::Equal; }
  bool is_constant(NodeId node) const { return nodes_[node].head.op == Op::Constant; }
  /// The work of absorbing a class.
  size_t weight(NodeId root) const { return nodes_[root].class_size + nodes_[root].parents.size(); }
  void assign_node(NodeId node, Literal literal);
  void merge(const Pending& pending);
  void relabel(NodeId first, NodeId root);
  bool list(NodeId node);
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
  std::vector<Pending> pending_;
  std::vector<Merge> merges_;
  std::vector<std::pair<NodeId, uint32_t>>
      unlisted_;  // What merges took out of the table, and its hash.
  std::vector<size_t> levels_;
  std::vector<std::pair<NodeId, NodeId>> goals_;
  uint64_t stamp_ = 0;
};

}  // namespace rulesmith
