// Each merge adds one edge to a forest, so the path between two nodes never changes while they are
// equal, and an explanation may be asked for long after the fact.

#include "solver/theory/uf/egraph.h"

namespace rulesmith {

/// First makes `from` the root of its tree.
void Egraph::add_proof_edge(NodeId from, NodeId to, const Cause& cause) {
  for (Cause carried = cause; from != kNoNode;) {
    std::swap(carried, nodes_[from].cause);
    to = std::exchange(from, std::exchange(nodes_[from].proof_parent, to));
  }
}

Inference Egraph::explain(Literal /*implied*/, uint32_t cookie, std::vector<Literal>& premises) {
  explain_equality(cookie, root(cookie), premises);
  return Inference::Congruence;
}

void Egraph::explain_equality(NodeId a, NodeId b, std::vector<Literal>& premises) {
  goals_ = {{a, b}};
  explain_goals(premises);
}

void Egraph::explain_goals(std::vector<Literal>& premises) {
  const uint64_t explanation = ++stamp_;
  while (!goals_.empty()) {
    const auto [a, b] = goals_.back();
    goals_.pop_back();
    const NodeId top = common_ancestor(a, b);
    for (NodeId node : {a, b}) {
      for (; node != top; node = nodes_[node].proof_parent) {
        if (std::exchange(nodes_[node].explained, explanation) == explanation) continue;
        explain_cause(node, nodes_[node].proof_parent, nodes_[node].cause, premises);
      }
    }
  }
}

void Egraph::explain_cause(NodeId a, NodeId b, const Cause& cause, std::vector<Literal>& premises) {
  const std::span<const NodeId> sides = arguments(is_equality(a) ? a : b);
  switch (cause.kind) {
    case Cause::Assigned: return premises.push_back(cause.literal);
    case Cause::SidesEqual: goals_.emplace_back(sides[0], sides[1]); return;
    case Cause::SidesConstants:
      for (size_t i = 0; i < 2; ++i) goals_.emplace_back(sides[i], cause.constants[i]);
      return;
    default:
      for (size_t i = 0; i < arguments(a).size(); ++i) {
        goals_.emplace_back(arguments(a)[i],
                            arguments(b)[cause.kind == Cause::Crossed ? 1 - i : i]);
      }
  }
}

/// Climbs from both nodes in turn, so the work is in proportion to the path between them.
NodeId Egraph::common_ancestor(NodeId a, NodeId b) {
  const uint64_t search = ++stamp_;
  for (;; std::swap(a, b)) {
    if (a == kNoNode) continue;
    if (std::exchange(nodes_[a].visited, search) == search) return a;
    a = nodes_[a].proof_parent;
  }
}

}  // namespace rulesmith
