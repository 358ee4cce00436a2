#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <absl/functional/function_ref.h>

namespace rulesmith {

/// The connected components of a graph without the edges of one label, for each label in turn.
///
/// A search for each label would take quadratic time on a chain. This halves the labels instead: it
/// joins the edges of one half, goes on within the other, and takes the unions back. Each edge is
/// then joined a logarithmic number of times.
class Components {
 public:
  struct Edge {
    size_t from;
    size_t to;
  };
  /// What the vertices of a component are marked with: nothing, one number, or several.
  using Mark = uint32_t;
  static constexpr Mark kUnmarked = UINT32_MAX;
  static constexpr Mark kMixed = UINT32_MAX - 1;
  static Mark merged(Mark a, Mark b);

  /// There is a vertex for each of `marks`.
  explicit Components(std::span<const Mark> marks);

  /// Calls `visit` on each label, in order. `edges` has those of each label.
  void for_each_label(std::span<const std::vector<Edge>> edges,
                      absl::FunctionRef<void(uint32_t label)> visit);

  /// During a visit: the vertex that stands for the component of `vertex`.
  size_t find(size_t vertex) const;
  Mark mark_of(size_t representative) const { return nodes_[representative].mark; }

 private:
  struct Node {
    size_t parent;
    size_t size;
    Mark mark;
  };
  struct Union {
    size_t child;
    Mark earlier_mark;  // Of its parent.
  };

  void visit_range(std::span<const std::vector<Edge>> edges, uint32_t first,
                   absl::FunctionRef<void(uint32_t label)> visit);
  void join(std::span<const std::vector<Edge>> edges);
  void undo_to(size_t count);

  std::vector<Node> nodes_;
  std::vector<Union> unions_;
};

}  // namespace rulesmith
