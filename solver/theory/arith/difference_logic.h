#pragma once

#include "solver/theory/arith/arithmetic.h"

namespace rulesmith {

/// Thrown by DifferenceLogic at the first thing that it cannot do. The solver then starts again
/// with the simplex.
struct BeyondDifferenceLogic : std::exception {};

/// Bounds on x - y, with small whole limits and one sort. They are the edges of a graph, and can
/// all hold unless it has a negative cycle. A solution is kept, and mended for each new edge by
/// Dijkstra's search (Cotton and Maler, "Fast and Flexible Difference Constraint Propagation for
/// DPLL(T)", 2006).
class DifferenceLogic final : public Arithmetic {
 public:
  explicit DifferenceLogic(TheoryContext& context) : Arithmetic(context) {}

  void open_level() override { levels_.push_back(edges_.size()); }
  void backtrack_to(uint32_t level) override;
  void assign(Literal literal) override;
  void propagate() override {}
  Inference explain(Literal implied, uint32_t cookie, std::vector<Literal>& premises) override;
  bool accepts() override { return true; }

 private:
  using Vertex = uint32_t;  // Zero, and then the variables.

  struct Weight {
    int64_t real = 0;
    int64_t delta = 0;

    Weight operator+(Weight other) const { return {real + other.real, delta + other.delta}; }
    Weight operator-(Weight other) const { return {real - other.real, delta - other.delta}; }
    friend auto operator<=>(Weight, Weight) = default;
  };
  /// `to` - `from` <= `weight`.
  struct Edge {
    Vertex from;
    Vertex to;
    Weight weight;
    Literal reason;
  };
  struct Node {
    Weight value{};
    std::vector<uint32_t> edges{};
    // While an edge is being added:
    Weight drop{};
    uint32_t reached_by = 0;
  };

  void add_variable() override;
  void add_atom() override;
  void spread(ArithVar variable, int64_t value) override {
    nodes_[variable + 1].value = nodes_[0].value + Weight{value};
  }
  DeltaRational current(ArithVar variable) const override;
  std::pair<Vertex, Vertex> ends_of(ArithVar variable) const;
  bool mend(uint32_t added);
  void report_cycle(uint32_t added);

  std::vector<Node> nodes_{1};
  std::vector<std::array<Edge, 2>> edges_by_atom_;  // By side.
  std::vector<Edge> edges_;
  std::vector<size_t> levels_;
  std::vector<std::pair<Weight, Vertex>> heap_;
  std::vector<Vertex> reached_;
};

}  // namespace rulesmith
