#pragma once

#include "enumerator/prove/saturation/term_graph.h"

namespace rulesmith {

struct Equation {
  TermId lhs;
  TermId rhs;

  friend bool operator==(Equation, Equation) = default;
  template <class Hash>
  friend Hash AbslHashValue(Hash hash, Equation equation) {
    return Hash::combine(std::move(hash), equation.lhs, equation.rhs);
  }
};

/// Equations as patterns, in a discrimination tree that is matched against the classes of a
/// TermGraph. The graph may be in another store with the same variables and functions, and any
/// number of threads may match at once.
class EquationSet {
 public:
  enum class Directions : uint8_t {
    /// From a side that is not a variable and has all variables of the other, as in egg.
    Usual,
    /// From any side. A variable that only the other side has stands for itself.
    All,
    /// The usual way, but from left to right only.
    Forwards,
  };

  /// An equation in one direction.
  struct Directed {
    Reason reason;
    TermId from;
    TermId to;
    TermList variables;  // Those of `from`.
  };
  struct Instance {
    const Directed& rule;
    TermGraph::NodeId matched;
    std::span<const TermGraph::NodeId> images;  // A class for each variable.
  };
  using Visitor = absl::FunctionRef<void(const Instance&)>;

  explicit EquationSet(const TermStore& terms, Directions directions = Directions::Usual)
      : terms_(terms), directions_(directions) {}

  void add(Equation equation, Reason reason);
  bool empty() const { return rules_.empty(); }
  const TermStore& terms() const { return terms_; }

  /// Visits the ways in which a pattern matches the class of `node`, as long as `steps` last.
  void match(const TermGraph& graph, const TermStore& graph_terms, TermGraph::NodeId node,
             int64_t& steps, Visitor visit) const;

 private:
  struct OperatorEdge {
    Operator head;
    TermId example;  // It has the number of arguments, or the value.
    uint32_t target;
  };
  struct VariableEdge {
    uint32_t number;  // By first occurrence.
    Sort sort;
    uint32_t target;
  };
  struct Node {
    std::vector<OperatorEdge> operators;
    std::vector<VariableEdge> variables;
    std::vector<uint32_t> rules;
  };
  class Search;

  void insert(Directed rule);
  uint32_t descend(uint32_t node, TermId pattern, TermList& variables);

  const TermStore& terms_;
  Directions directions_;
  std::vector<Node> nodes_{1};
  std::vector<Directed> rules_;
};

}  // namespace rulesmith
