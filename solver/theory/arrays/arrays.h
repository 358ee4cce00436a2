#pragma once

#include <map>

#include "solver/theory/uf/egraph.h"

namespace rulesmith {

/// Extensional arrays, with lemmas on demand (Brummayer and Biere, 2009; Christ and Hoenicke,
/// "Weakly Equivalent Arrays", 2015).
///
/// Writes link the classes of arrays into a graph. A read holds for every array that it can reach
/// without passing a write at its own index. Where the reads that reach an array agree, they are
/// its value; where two clash, the path between them is the lemma. So no lemma has a new read, but
/// for the one index at which two unequal arrays differ.
class Arrays {
 public:
  Arrays(TheoryContext& context, Egraph& egraph) : context_(context), egraph_(egraph) {}

  /// Any node of the e-graph; those that have to do with arrays are kept.
  void add(NodeId node);

  /// Whether the values may be wrong: the solver does not count the elements of uninterpreted
  /// sorts.
  bool is_approximate() const { return approximate_; }

  /// `values` has the value of each node that is not an array. Adds those of the arrays, or defers
  /// lemmas that the values violate.
  void check(std::vector<Value>& values);

 private:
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
  std::vector<NodeId> unwitnessed_;  // Equalities of arrays.
  bool approximate_ = false;
};

}  // namespace rulesmith
