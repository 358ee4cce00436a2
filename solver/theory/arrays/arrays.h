#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "solver/theory/uf/egraph.h"

namespace rulesmith {

/// Extensional arrays, with lemmas on demand (Brummayer and Biere, 2009; Christ and Hoenicke,
/// "Weakly Equivalent Arrays", 2015).
///
/// A *read* is a `select`, and a *write* is a `store`. The classes of equal arrays are the vertices
/// of a graph, in which each write links its result to its argument. A read at index i holds for
/// every array that it can reach without passing a write at i. If the reads that reach an array
/// agree, they give its value. If two disagree, the path between them gives a lemma. So lemmas need
/// no new reads, except at the index where two unequal arrays differ, and for constant arrays over
/// a small index sort.
class Arrays {
 public:
  Arrays(TheoryContext& context, Egraph& egraph) : context_(context), egraph_(egraph) {}

  /// Is called with each new node of the e-graph. Keeps the arrays, the reads and the equalities of
  /// arrays.
  void add(NodeId node);

  /// Whether the values from `check` may be wrong. That happens with constant arrays over an
  /// uninterpreted index sort, whose number of elements the solver does not track.
  bool is_approximate() const { return approximate_; }

  /// The greatest Sort::depth of an array.
  uint32_t depth() const { return by_sort_.empty() ? 0 : std::get<0>(by_sort_.rbegin()->first); }
  /// `values` is indexed by node, and must have the values of the sorts of less depth. Either fills
  /// in the values of the arrays of this depth, or defers lemmas that the given values violate.
  void check(uint32_t depth, std::vector<Value>& values);

 private:
  /// The arrays of one sort, and the reads from them.
  struct Members {
    std::vector<NodeId> arrays;
    std::vector<NodeId> reads;
  };
  class Graph;

  void witness_disequalities();

  TheoryContext& context_;
  Egraph& egraph_;
  /// By depth, name and code, so that a sort comes after those of its indices and elements.
  std::map<std::tuple<uint32_t, std::string, uint32_t>, Members> by_sort_;
  std::vector<NodeId> without_witness_;  // Equalities with no extensionality lemma yet.
  bool approximate_ = false;
};

}  // namespace rulesmith
