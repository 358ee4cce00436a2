#pragma once

#include <cassert>
#include <cstdint>
#include <span>
#include <vector>

#include <absl/functional/function_ref.h>

namespace rulesmith {

/// The connected components of a graph without the edges of one label, for each label in turn.
///
/// One graph search for each label would take quadratic time on a chain. This class divides and
/// conquers with a union-find that can be undone: it joins the edges of one half of the labels,
/// recurses into the other half, and undoes the unions. Each edge is joined a logarithmic number of
/// times.
class Components {
 public:
  struct Edge {
    size_t from;
    size_t to;
  };
  /// A vertex may be marked with a number. The mark of a component is kUnmarked if none of its
  /// vertices has a number, that number if they all agree, and otherwise kMixed.
  using Mark = uint32_t;
  static constexpr Mark kUnmarked = UINT32_MAX;
  static constexpr Mark kMixed = UINT32_MAX - 1;
  static Mark merged(Mark a, Mark b);

  /// Makes one vertex for each of `marks`.
  explicit Components(std::span<const Mark> marks);

  /// Calls `visit` with each label in ascending order, while the edges of all other labels are
  /// joined. `edges` is indexed by label.
  void for_each_label(std::span<const std::vector<Edge>> edges,
                      absl::FunctionRef<void(uint32_t label)> visit);

  /// During a visit, the representative of the component of `vertex`.
  size_t find(size_t vertex) const;
  Mark mark_of(size_t representative) const {
    assert(nodes_[representative].parent == representative);
    return nodes_[representative].mark;
  }

 private:
  struct Node {
    size_t parent;
    size_t size;
    Mark mark;
  };
  struct Union {
    size_t child;
    Mark earlier_mark;  // The mark of the parent before the union.
  };

  void visit_range(std::span<const std::vector<Edge>> edges, uint32_t first,
                   absl::FunctionRef<void(uint32_t label)> visit);
  void join(std::span<const std::vector<Edge>> edges);
  void undo_to(size_t count);

  std::vector<Node> nodes_;
  std::vector<Union> unions_;
};

}  // namespace rulesmith
