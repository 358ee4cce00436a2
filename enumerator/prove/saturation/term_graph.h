#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include "solver/term/term_store.h"

namespace rulesmith {

/// Why two terms are equal: the number of a rule, or one of those below.
using Reason = uint32_t;
constexpr Reason kByCongruence = UINT32_MAX;
constexpr Reason kByRewriter = UINT32_MAX - 1;
constexpr Reason kByAssumption = UINT32_MAX - 2;
constexpr Reason kByFolding = UINT32_MAX - 3;

constexpr bool is_rule(Reason reason) { return reason < kByFolding; }

/// One step of a chain of equal terms: the next term, and why it equals the term before.
struct ChainLink {
  Reason reason;
  TermId result;
};

/// An e-graph: terms in classes that are closed under congruence, with variables taken as
/// constants. Each node is one term and each merge an edge of a forest, so that every equality can
/// be explained (Nieuwenhuis and Oliveras, "Proof-Producing Congruence Closure", 2005).
class TermGraph {
 public:
  using NodeId = uint32_t;
  using Nodes = absl::InlinedVector<NodeId, 3>;
  static constexpr NodeId kNoNode = UINT32_MAX;

  explicit TermGraph(TermStore& terms) : terms_(terms) {}

  /// Adds the term and its subterms, unless they are there already, and returns the term's node.
  NodeId add(TermId term);
  /// Joins the classes of `a` and `b`, and all that then follow by congruence.
  void merge(NodeId a, NodeId b, Reason reason);
  /// The class that has `head` applied to `classes`, or kNoNode.
  NodeId look_up(Operator head, std::span<const NodeId> classes) const;

  size_t size() const { return nodes_.size(); }
  /// The representative of the node's class, which is one of its nodes and stands for the class.
  NodeId class_of(NodeId node) const { return nodes_[node].root; }
  bool equal(NodeId a, NodeId b) const { return class_of(a) == class_of(b); }
  /// The nodes of a class form a circular list.
  NodeId next_in_class(NodeId node) const { return nodes_[node].next; }
  TermId term(NodeId node) const { return nodes_[node].term; }
  /// The term with the fewest symbols in the node's class.
  TermId smallest_term(NodeId node) const { return term(nodes_[class_of(node)].smallest); }
  const Nodes& arguments(NodeId node) const { return nodes_[node].arguments; }
  /// Whether another node has the same operator on the same classes, and stands in the index for
  /// both. Matching can skip a duplicate.
  bool is_duplicate(NodeId node) const { return nodes_[node].is_duplicate; }

  /// The steps from `from` to `to`, which are equal. Each replaces one subterm.
  std::vector<ChainLink> chain(NodeId from, NodeId to) const;
  /// The rules in that chain, each once. This stays cheap where the chain is long.
  std::vector<Reason> rules_between(NodeId from, NodeId to) const;

 private:
  using Key = absl::InlinedVector<uint32_t, 6>;  // An operator, and the classes of its arguments.

  struct Node {
    TermId term;
    Nodes arguments;
    /// The size of the term as a tree.
    uint32_t symbols;
    /// The representative of the class, and the next node in the class.
    NodeId root;
    NodeId next;
    /// The next node towards the root of its tree in the proof forest, and why the two are equal.
    NodeId proof_parent = kNoNode;
    Reason reason = kByCongruence;
    bool is_duplicate = false;

    // The rest is kept up to date only in a representative.
    NodeId smallest;
    uint32_t members = 1;
    /// The nodes that have an argument in this class.
    absl::InlinedVector<NodeId, 4> parents{};
  };
  /// An equality between two nodes, with its reason.
  struct Edge {
    NodeId from;
    NodeId to;
    Reason reason;
  };

  Key key_of(Operator head, std::span<const NodeId> arguments) const;
  void index_node(NodeId node);
  /// Carries out the pending merges.
  void propagate();
  void absorb_class(NodeId old_root, NodeId new_root);
  void add_to_forest(Edge edge);
  /// The edges of the proof forest that lead from `from` to `to`, which are equal.
  std::vector<Edge> path(NodeId from, NodeId to) const;

  TermStore& terms_;
  std::vector<Node> nodes_;
  absl::flat_hash_map<TermId, NodeId> by_term_;
  absl::flat_hash_map<Key, NodeId> by_key_;
  /// Merges that are still to be carried out. There are none between calls of public functions.
  std::vector<Edge> pending_;
};

}  // namespace rulesmith
