#pragma once

#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/term/term_store.h"

namespace rulesmith {

/// Why two terms are equal: the number of a rule, or one of the two below.
using Reason = uint32_t;
constexpr Reason kByCongruence = UINT32_MAX;
constexpr Reason kByRewriter = UINT32_MAX - 1;

/// One step of a chain of equal terms.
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

  NodeId add(TermId term);
  void merge(NodeId a, NodeId b, Reason reason);
  /// The class that has `head` applied to `classes`, or kNoNode.
  NodeId look_up(Operator head, std::span<const NodeId> classes) const;

  size_t size() const { return nodes_.size(); }
  /// A class is named by one of its nodes.
  NodeId class_of(NodeId node) const { return nodes_[node].root; }
  bool equal(NodeId a, NodeId b) const { return class_of(a) == class_of(b); }
  /// The nodes of a class form a ring.
  NodeId next_in_class(NodeId node) const { return nodes_[node].next; }
  TermId term(NodeId node) const { return nodes_[node].term; }
  TermId smallest_term(NodeId node) const { return term(nodes_[class_of(node)].smallest); }
  const Nodes& arguments(NodeId node) const { return nodes_[node].arguments; }
  /// Whether another node has the same operator on the same classes.
  bool is_repeat(NodeId node) const { return nodes_[node].is_repeat; }

  /// The steps from `from` to `to`, which are equal. Each replaces one subterm.
  std::vector<ChainLink> chain(NodeId from, NodeId to) const;
  /// The rules in that chain, each once. This stays cheap where the chain is long.
  std::vector<Reason> rules_between(NodeId from, NodeId to) const;

 private:
  using Key = absl::InlinedVector<uint32_t, 6>;  // An operator, and the classes of its arguments.

  struct Node {
    TermId term;
    Nodes arguments;
    uint32_t symbols;
    NodeId root;
    NodeId next;
    NodeId neighbour = kNoNode;     // The next towards the root of its tree in the forest,
    Reason reason = kByCongruence;  // and why the two are equal.
    bool is_repeat = false;
    // These are kept for the node that names a class.
    NodeId smallest;
    uint32_t members = 1;
    absl::InlinedVector<NodeId, 4> users{};
  };
  struct Edge {
    NodeId from;
    NodeId to;
    Reason reason;
  };

  Key key_of(Operator head, std::span<const NodeId> arguments) const;
  void file(NodeId node);
  void propagate();
  void add_to_forest(Edge edge);
  std::vector<Edge> path(NodeId from, NodeId to) const;

  TermStore& terms_;
  std::vector<Node> nodes_;
  absl::flat_hash_map<TermId, NodeId> by_term_;
  absl::flat_hash_map<Key, NodeId> by_key_;
  std::vector<Edge> pending_;
};

}  // namespace rulesmith
