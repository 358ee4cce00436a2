#include "enumerator/prove/saturation/term_graph.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include <absl/container/flat_hash_set.h>

#include "solver/term/traversal.h"

// Congruence closure. An index finds a node by its operator and the classes of its arguments. When
// two classes merge, the parents of the smaller one are entered in the index again, and a parent
// that meets another node there is congruent to it. Each merge also adds one edge to the proof
// forest, so the path between two equal nodes consists of the merges that made them equal.

namespace rulesmith {

TermGraph::NodeId TermGraph::add(TermId term) {
  constexpr uint32_t kMostSymbols = 1U << 30;  // A term that shares its parts can have more.
  const NodeId added =
      fold(terms_, term, by_term_, [&](TermId part, std::span<const NodeId> arguments) {
        const auto id = static_cast<NodeId>(nodes_.size());
        uint32_t symbols = 1;
        for (const NodeId argument : arguments) {
          symbols = std::min(symbols + nodes_[argument].symbols, kMostSymbols);
          nodes_[class_of(argument)].parents.push_back(id);
        }
        nodes_.push_back({.term = part,
                          .arguments = {arguments.begin(), arguments.end()},
                          .symbols = symbols,
                          .root = id,
                          .next = id,
                          .smallest = id});
        index_node(id);
        return id;
      });
  propagate();
  return added;
}

void TermGraph::merge(NodeId a, NodeId b, Reason reason) {
  assert(a < size() && b < size());
  pending_.push_back({a, b, reason});
  propagate();
}

TermGraph::Key TermGraph::key_of(Operator head, std::span<const NodeId> arguments) const {
  Key key{static_cast<uint32_t>(head.op), head.indices[0], head.indices[1]};
  for (const NodeId argument : arguments) key.push_back(class_of(argument));
  return key;
}

TermGraph::NodeId TermGraph::look_up(Operator head, std::span<const NodeId> classes) const {
  const auto found = by_key_.find(key_of(head, classes));
  return found == by_key_.end() ? kNoNode : class_of(found->second);
}

/// Enters the node in the index, or schedules its merge with the node that has its key. Keys that a
/// merge has made stale stay in the index: they name a node that is never a representative again.
void TermGraph::index_node(NodeId node) {
  const auto entry = by_key_.try_emplace(key_of(terms_.head(term(node)), arguments(node)), node);
  const NodeId first = entry.first->second;
  if (first == node) return;
  nodes_[node].is_duplicate = true;
  pending_.push_back({node, first, kByCongruence});
}

void TermGraph::propagate() {
  while (!pending_.empty()) {
    Edge edge = pending_.back();
    pending_.pop_back();
    if (equal(edge.from, edge.to)) continue;

    // The smaller class goes into the larger.
    if (nodes_[class_of(edge.from)].members > nodes_[class_of(edge.to)].members)
      std::swap(edge.from, edge.to);
    add_to_forest(edge);
    absorb_class(class_of(edge.from), class_of(edge.to));
  }
}

/// Moves the members and the parents of one class into another.
void TermGraph::absorb_class(NodeId old_root, NodeId new_root) {
  assert(old_root != new_root);
  Node& from = nodes_[old_root];
  Node& into = nodes_[new_root];
  NodeId member = old_root;
  do {
    nodes_[member].root = new_root;
    member = nodes_[member].next;
  } while (member != old_root);

  std::swap(from.next, into.next);  // This joins the two circular lists.
  into.members += from.members;
  into.smallest = std::ranges::min(into.smallest, from.smallest, {}, [&](NodeId node) {
    return std::pair(nodes_[node].symbols, node);
  });

  const auto parents = std::move(from.parents);
  from.parents.clear();
  for (const NodeId parent : parents) {
    if (is_duplicate(parent)) continue;
    index_node(parent);
    into.parents.push_back(parent);
  }
}

/// Turns the edges from `edge.from` to its root around, and hangs that tree under `edge.to`.
void TermGraph::add_to_forest(Edge edge) {
  while (edge.from != kNoNode) {
    Node& node = nodes_[edge.from];
    const Edge reversed{node.proof_parent, edge.from, node.reason};
    node.proof_parent = edge.to;
    node.reason = edge.reason;
    edge = reversed;
  }
}

std::vector<TermGraph::Edge> TermGraph::path(NodeId from, NodeId to) const {
  assert(equal(from, to));
  const auto to_root = [&](NodeId node) {
    std::vector<Edge> edges;
    for (; nodes_[node].proof_parent != kNoNode; node = nodes_[node].proof_parent)
      edges.push_back({node, nodes_[node].proof_parent, nodes_[node].reason});
    return edges;
  };
  std::vector<Edge> up = to_root(from);
  std::vector<Edge> down = to_root(to);

  // The edges above the nearest common ancestor are in both paths, and are not needed.
  while (!up.empty() && !down.empty() && up.back().from == down.back().from) {
    up.pop_back();
    down.pop_back();
  }
  std::ranges::reverse(down);
  for (const auto& edge : down) up.push_back({edge.to, edge.from, edge.reason});
  return up;
}

std::vector<ChainLink> TermGraph::chain(NodeId from, NodeId to) const {
  std::vector<ChainLink> links;
  // A chain that comes back to a term loses the detour.
  const auto append = [&](ChainLink link) {
    const auto earlier = std::ranges::find(links, link.result, &ChainLink::result);
    if (link.result == term(from)) {
      links.clear();
    } else if (earlier == links.end()) {
      links.push_back(link);
    } else {
      links.erase(earlier + 1, links.end());
    }
  };

  for (const Edge& edge : path(from, to)) {
    if (edge.reason != kByCongruence) {
      append({edge.reason, term(edge.to)});
      continue;
    }
    // A congruence is spelled out as the chains of the arguments, one argument after another.
    const Terms before = terms_.arguments(term(edge.from));
    TermList current(before.begin(), before.end());
    for (size_t i = 0; i < current.size(); ++i) {
      for (const ChainLink& inner : chain(arguments(edge.from)[i], arguments(edge.to)[i])) {
        current[i] = inner.result;
        append({inner.reason, terms_.make(terms_.head(term(edge.from)), current)});
      }
    }
  }
  return links;
}

std::vector<Reason> TermGraph::rules_between(NodeId from, NodeId to) const {
  std::vector<Reason> rules;
  absl::flat_hash_set<std::pair<NodeId, NodeId>> seen;
  std::vector<Edge> open = path(from, to);
  while (!open.empty()) {
    const Edge edge = open.back();
    open.pop_back();
    if (!is_rule(edge.reason) && edge.reason != kByCongruence) continue;
    const bool is_new = seen.insert(std::minmax(edge.from, edge.to)).second;
    if (!is_new) continue;

    if (edge.reason != kByCongruence) {
      if (std::ranges::count(rules, edge.reason) == 0) rules.push_back(edge.reason);
      continue;
    }
    for (size_t i = 0; i < arguments(edge.from).size(); ++i) {
      const std::vector<Edge> inner = path(arguments(edge.from)[i], arguments(edge.to)[i]);
      open.insert(open.end(), inner.begin(), inner.end());
    }
  }
  return rules;
}

}  // namespace rulesmith
