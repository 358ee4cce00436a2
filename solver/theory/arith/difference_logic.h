#pragma once

#include <array>
#include <cstdint>
#include <exception>
#include <utility>
#include <vector>

#include "solver/theory/arith/arithmetic.h"

namespace rulesmith {

/// Thrown by DifferenceLogic at the first variable, atom or value that is outside its fragment. The
/// solver then starts again with the simplex.
struct BeyondDifferenceLogic : std::exception {};

/// Difference logic: bounds on x or on x - y, with small integer limits and variables of one sort.
///
/// The bounds are the weighted edges of a graph, and are satisfiable unless the graph has a
/// negative cycle. Each vertex has a value (a potential), and the values satisfy all edges.
/// Dijkstra's algorithm restores this after each new edge (Cotton and Maler, "Fast and Flexible
/// Difference Constraint Propagation for DPLL(T)", 2006).
class DifferenceLogic final : public Arithmetic {
 public:
  explicit DifferenceLogic(TheoryContext& context) : Arithmetic(context) {}

  void open_level() override { levels_.push_back(edges_.size()); }
  void backtrack_to(uint32_t level) override;
  void assign(Literal literal) override;
  void propagate() override {}
  Inference explain(Literal implied, uint32_t cookie, std::vector<Literal>& premises) override;
  bool final_check() override { return true; }

 private:
  using Vertex = uint32_t;  // Vertex 0 is the number zero, and vertex v + 1 is variable v.

  /// A DeltaRational in machine integers.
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
    std::vector<uint32_t> edges{};  // The edges that start here.
    // `drop` and `reached_by` are used only while an edge is being added.
    Weight drop{};            // By how much `value` must be lowered.
    uint32_t reached_by = 0;  // The edge that demands that drop.
  };

  void add_variable() override;
  void add_atom() override;
  void set_initial_value(ArithVar variable, int64_t value) override {
    nodes_[variable + 1].value = nodes_[0].value + Weight{value};
  }
  DeltaRational current_value(ArithVar variable) const override;
  std::pair<Vertex, Vertex> ends_of(ArithVar variable) const;
  bool restore_potentials(uint32_t added);
  void report_cycle(uint32_t added);

  std::vector<Node> nodes_{1};
  std::vector<std::array<Edge, 2>> edges_by_atom_;  // By atom, and then by Side.
  std::vector<Edge> edges_;  // The edges of the true literals, in the order of their assignment.
  std::vector<size_t> levels_;
  std::vector<std::pair<Weight, Vertex>> heap_;
  std::vector<Vertex> reached_;
};

}  // namespace rulesmith
