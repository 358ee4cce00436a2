#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <absl/functional/function_ref.h>

#include "enumerator/prove/equation.h"
#include "enumerator/prove/saturation/term_graph.h"

namespace rulesmith {

/// Equations as patterns, in a discrimination tree that is matched against the classes of a
/// TermGraph. The graph may be in another store with the same variables and functions, and any
/// number of threads may match at once.
class EquationSet {
 public:
  /// The sides of an equation that serve as patterns.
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
    TermId condition;    // kNoTerm if there is none.
    TermList variables;  // Those of `from`, in the order of their first occurrence.
  };
  /// A match: `rule.from` equals the class `matched` if its variables stand for `images`.
  struct Instance {
    const Directed& rule;
    TermGraph::NodeId matched;
    std::span<const TermGraph::NodeId> images;  // A class for each variable.
  };
  using Visitor = absl::FunctionRef<void(const Instance&)>;

  explicit EquationSet(const TermStore& terms, Directions directions = Directions::Usual)
      : terms_(terms), directions_(directions) {}

  /// `equation` is in `terms()`. `reason` is what a merge by this equation will be labelled with.
  /// The equation holds only where `condition` does, unless that is kNoTerm.
  void add(Equation equation, Reason reason, TermId condition = kNoTerm);
  bool empty() const { return rules_.empty(); }
  const TermStore& terms() const { return terms_; }

  /// Visits the ways in which a pattern matches the class of `node`. Subtracts its work from
  /// `steps`, and gives up when none are left. `graph_terms` is the store of `graph`.
  void match(const TermGraph& graph, const TermStore& graph_terms, TermGraph::NodeId node,
             int64_t& steps, Visitor visit) const;

 private:
  struct OperatorEdge {
    Operator head;
    TermId example;  // A pattern with this head, which tells the number of arguments or the value.
    uint32_t target;
  };
  struct VariableEdge {
    uint32_t number;  // The variables of a pattern are numbered by their first occurrence.
    Sort sort;
    uint32_t target;
  };
  /// A node of the tree. The path to it spells the beginning of some patterns, in preorder.
  struct Node {
    std::vector<OperatorEdge> operators;
    std::vector<VariableEdge> variables;
    std::vector<uint32_t> rules;  // The places in `rules_` of the patterns that end here.
  };
  class Matcher;

  void insert(Directed rule);
  uint32_t insert_pattern(uint32_t node, TermId pattern, TermList& variables);

  const TermStore& terms_;
  Directions directions_;
  std::vector<Node> nodes_{1};  // The first is the root.
  std::vector<Directed> rules_;
};

}  // namespace rulesmith
