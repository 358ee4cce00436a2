#include "enumerator/prove/saturation/term_graph.h"

#include <algorithm>

#include <absl/container/flat_hash_set.h>

#include "solver/term/traversal.h"

namespace rulesmith {

TermGraph::NodeId TermGraph::add(TermId term) {
  constexpr uint32_t kMostSymbols = 1U << 30;  // A term that shares its parts can have more.
  const NodeId added =
      fold(terms_, term, by_term_, [&](TermId part, std::span<const NodeId> arguments) {
        const auto id = static_cast<NodeId>(nodes_.size());
        uint32_t symbols = 1;
        for (const NodeId argument : arguments) {
          symbols = std::min(symbols + nodes_[argument].symbols, kMostSymbols);
          nodes_[class_of(argument)].users.push_back(id);
        }
        nodes_.push_back({.term = part,
                          .arguments = {arguments.begin(), arguments.end()},
                          .symbols = symbols,
                          .root = id,
                          .next = id,
                          .smallest = id});
        file(id);
        return id;
      });
  propagate();
  return added;
}

void TermGraph::merge(NodeId a, NodeId b, Reason reason) {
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

/// Keys that a merge has made stale stay in the table: they have a name that no class gets again.
void TermGraph::file(NodeId node) {
  const NodeId first =
      by_key_.try_emplace(key_of(terms_.head(term(node)), arguments(node)), node).first->second;
  if (first == node) return;
  nodes_[node].is_repeat = true;
  pending_.push_back({node, first, kByCongruence});
}

void TermGraph::propagate() {
  while (!pending_.empty()) {
    Edge edge = pending_.back();
    pending_.pop_back();
    if (equal(edge.from, edge.to)) continue;
    if (nodes_[class_of(edge.from)].members > nodes_[class_of(edge.to)].members)
      std::swap(edge.from, edge.to);
    add_to_forest(edge);

    const NodeId old_name = class_of(edge.from);
    Node& from = nodes_[old_name];
    Node& into = nodes_[class_of(edge.to)];
    for (NodeId node = old_name; nodes_[node].root == old_name; node = nodes_[node].next)
      nodes_[node].root = into.root;
    std::swap(from.next, into.next);
    into.members += from.members;
    into.smallest = std::ranges::min(into.smallest, from.smallest, {}, [&](NodeId node) {
      return std::pair(nodes_[node].symbols, node);
    });
    for (const NodeId user : std::exchange(from.users, {})) {
      if (is_repeat(user)) continue;
      file(user);
      into.users.push_back(user);
    }
  }
}

/// Turns the edges from `edge.from` to its root around, and hangs that tree under `edge.to`.
void TermGraph::add_to_forest(Edge edge) {
  while (edge.from != kNoNode) {
    Node& node = nodes_[edge.from];
    edge = {std::exchange(node.neighbour, edge.to), edge.from,
            std::exchange(node.reason, edge.reason)};
  }
}

std::vector<TermGraph::Edge> TermGraph::path(NodeId from, NodeId to) const {
  const auto to_root = [&](NodeId node) {
    std::vector<Edge> edges;
    for (; nodes_[node].neighbour != kNoNode; node = nodes_[node].neighbour)
      edges.push_back({node, nodes_[node].neighbour, nodes_[node].reason});
    return edges;
  };
  std::vector<Edge> up = to_root(from);
  std::vector<Edge> down = to_root(to);
  while (!up.empty() && !down.empty() && up.back().from == down.back().from) {
    up.pop_back();
    down.pop_back();
  }
  for (; !down.empty(); down.pop_back())
    up.push_back({down.back().to, down.back().from, down.back().reason});
  return up;
}

std::vector<ChainLink> TermGraph::chain(NodeId from, NodeId to) const {
  std::vector<ChainLink> links;
  // A chain that comes back to a term loses the detour.
  const auto append = [&](ChainLink link) {
    if (link.result == term(from)) return links.clear();
    const auto earlier = std::ranges::find(links, link.result, &ChainLink::result);
    if (earlier == links.end()) return links.push_back(link);
    links.erase(earlier + 1, links.end());
  };
  for (const Edge& edge : path(from, to)) {
    if (edge.reason != kByCongruence) {
      append({edge.reason, term(edge.to)});
      continue;
    }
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
  for (std::vector<Edge> open = path(from, to); !open.empty();) {
    const Edge edge = open.back();
    open.pop_back();
    if (edge.reason == kByRewriter || !seen.insert(std::minmax(edge.from, edge.to)).second)
      continue;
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
