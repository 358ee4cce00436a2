#include <cassert>
#include <cstdlib>

#include "solver/theory/uf/egraph.h"

// The proof forest of Egraph. Each class is a tree whose edges are the merges that formed it, and
// an equality is explained by the causes of the edges on the path between its two nodes. That path
// never changes while the nodes are equal, so an explanation may be asked for long after the merge.

namespace rulesmith {

/// Makes `to` the parent of `from`. The edges from `from` up to the root of its tree are reversed.
void Egraph::add_proof_edge(NodeId from, NodeId to, const Cause& cause) {
  Cause carried = cause;
  while (from != kNoNode) {
    const NodeId old_parent = nodes_[from].proof_parent;
    nodes_[from].proof_parent = to;
    std::swap(carried, nodes_[from].cause);
    to = from;
    from = old_parent;
  }
}

Inference Egraph::explain(Literal /*implied*/, uint32_t cookie, std::vector<Literal>& premises) {
  explain_equality(cookie, root(cookie), premises);
  return Inference::Congruence;
}

void Egraph::explain_equality(NodeId a, NodeId b, std::vector<Literal>& premises) {
  assert(root(a) == root(b));
  goals_ = {{a, b}};
  explain_goals(premises);
}

/// Appends the literals that imply all the equalities in `goals_`. No edge is explained twice.
void Egraph::explain_goals(std::vector<Literal>& premises) {
  ++stamp_;
  const uint64_t explanation = stamp_;
  while (!goals_.empty()) {
    const auto [a, b] = goals_.back();
    goals_.pop_back();
    const NodeId top = common_ancestor(a, b);
    for (NodeId node : {a, b}) {
      for (; node != top; node = nodes_[node].proof_parent) {
        if (nodes_[node].explained == explanation) continue;
        nodes_[node].explained = explanation;
        explain_cause(node, nodes_[node].proof_parent, nodes_[node].cause, premises);
      }
    }
  }
}

/// Explains one edge: appends its literal, or adds the equalities that it rests on to `goals_`.
void Egraph::explain_cause(NodeId a, NodeId b, const Cause& cause, std::vector<Literal>& premises) {
  const std::span<const NodeId> sides = arguments(is_equality(a) ? a : b);
  switch (cause.kind) {
    case Cause::Assigned: premises.push_back(cause.literal); return;
    case Cause::SidesEqual: goals_.emplace_back(sides[0], sides[1]); return;
    case Cause::SidesConstants:
      for (size_t i = 0; i < 2; ++i) goals_.emplace_back(sides[i], cause.constants[i]);
      return;
    case Cause::Congruent:
      for (size_t i = 0; i < arguments(a).size(); ++i)
        goals_.emplace_back(arguments(a)[i], arguments(b)[i]);
      return;
    case Cause::CongruentSwapped:
      assert(is_equality(a) && is_equality(b));
      for (size_t i = 0; i < 2; ++i) goals_.emplace_back(arguments(a)[i], arguments(b)[1 - i]);
      return;
  }
  std::abort();
}

/// Climbs from both nodes in turn, so the work is in proportion to the path between them.
NodeId Egraph::common_ancestor(NodeId a, NodeId b) {
  ++stamp_;
  while (true) {
    if (a != kNoNode) {
      if (nodes_[a].visited == stamp_) return a;
      nodes_[a].visited = stamp_;
      a = nodes_[a].proof_parent;
    }
    std::swap(a, b);
  }
}

}  // namespace rulesmith
