#include "solver/theory/arrays/components.h"

#include <cassert>
#include <utility>

// Implements Components. The union-find has union by size and no path compression, so that a union
// can be undone.

namespace rulesmith {

Components::Mark Components::merged(Mark a, Mark b) {
  if (a == kUnmarked) return b;
  return b == kUnmarked || a == b ? a : kMixed;
}

Components::Components(std::span<const Mark> marks) {
  nodes_.reserve(marks.size());
  for (const Mark mark : marks) nodes_.push_back({nodes_.size(), 1, mark});
}

size_t Components::find(size_t vertex) const {
  while (nodes_[vertex].parent != vertex) vertex = nodes_[vertex].parent;
  return vertex;
}

void Components::for_each_label(std::span<const std::vector<Edge>> edges,
                                absl::FunctionRef<void(uint32_t label)> visit) {
  if (!edges.empty()) visit_range(edges, 0, visit);
}

/// Visits the labels from `first` on, whose edges are `edges`. The edges of all other labels must
/// have been joined.
void Components::visit_range(std::span<const std::vector<Edge>> edges, uint32_t first,
                             absl::FunctionRef<void(uint32_t label)> visit) {
  assert(!edges.empty());
  if (edges.size() == 1) {
    visit(first);
    return;
  }

  const auto lower = edges.first(edges.size() / 2);
  const auto upper = edges.subspan(lower.size());
  const size_t before = unions_.size();
  join(upper);
  visit_range(lower, first, visit);
  undo_to(before);
  join(lower);
  visit_range(upper, first + static_cast<uint32_t>(lower.size()), visit);
  undo_to(before);
}

void Components::join(std::span<const std::vector<Edge>> edges) {
  for (const std::vector<Edge>& of_label : edges) {
    for (const Edge& edge : of_label) {
      size_t child = find(edge.from);
      size_t parent = find(edge.to);
      if (child == parent) continue;
      if (nodes_[child].size > nodes_[parent].size) std::swap(child, parent);
      unions_.push_back({child, nodes_[parent].mark});
      nodes_[child].parent = parent;
      nodes_[parent].size += nodes_[child].size;
      nodes_[parent].mark = merged(nodes_[parent].mark, nodes_[child].mark);
    }
  }
}

void Components::undo_to(size_t count) {
  while (unions_.size() > count) {
    const auto [child, earlier_mark] = unions_.back();
    unions_.pop_back();
    Node& parent = nodes_[nodes_[child].parent];
    parent.size -= nodes_[child].size;
    parent.mark = earlier_mark;
    nodes_[child].parent = child;
  }
}

}  // namespace rulesmith
