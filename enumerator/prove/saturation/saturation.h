#pragma once

#include <cstddef>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include "enumerator/prove/saturation/assumption.h"
#include "enumerator/prove/saturation/equation_set.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// The limits count work and not time, so the outcome is the same on every machine.
struct SaturationLimits {
  /// A round finds the matches of the equations, and then applies them.
  unsigned rounds;
  /// Beyond this many nodes, only equations between terms that are there already are applied.
  size_t nodes;
};

/// Tries to show two terms equal by applying equations to both, everywhere and all at once
/// (Tate et al., "Equality Saturation", POPL 2009).
class Saturation {
 public:
  /// Says whether the equation with this reason may be applied.
  using IsUsable = absl::FunctionRef<bool(Reason)>;

  /// `goal` is in `terms`. Each term also equals its normal form, if `rewriter` is not null.
  /// Without an `assumption`, equations that have a condition are never applied, and terms made of
  /// constants are not folded.
  Saturation(TermStore& terms, Rewriter* rewriter, Equation goal, Assumption* assumption = nullptr);

  /// Returns whether the sides of the goal were shown to be equal.
  bool run(const EquationSet& equations, SaturationLimits limits, IsUsable is_usable);

  /// The steps from the left side to the right, and the equations that they use. Both need `run` to
  /// have returned true.
  std::vector<ChainLink> chain() const { return graph_.chain(lhs_, rhs_); }
  std::vector<Reason> rules_used() const { return graph_.rules_between(lhs_, rhs_); }

  size_t nodes() const { return graph_.size(); }

 private:
  using NodeId = TermGraph::NodeId;
  /// An EquationSet::Instance that is kept until the matching of its round is over.
  struct Application {
    const EquationSet::Directed* rule;
    NodeId matched;
    TermGraph::Nodes images;
  };

  bool is_goal_proved() const { return graph_.equal(lhs_, rhs_); }
  void merge(TermId a, TermId b, Reason reason);
  void merge_if_implied(TermId a, TermId b, Reason reason);
  void add_assumption();
  void evaluate_new_nodes();
  /// A member of the class that is made of constants alone, or kNoTerm.
  TermId foldable_member(NodeId node) const;
  void rewrite_new_nodes();
  void rewrite_with_smaller_arguments(size_t most_nodes);
  bool apply(const TermStore& patterns, const Application& application, bool may_grow);
  bool is_applicable(const TermStore& patterns, const Application& application);
  /// The class that has the instance of `pattern`, or kNoNode. Adds no node.
  NodeId find_instance(const TermStore& patterns, TermId pattern, const Application& application);
  /// The instance of `pattern` in which each variable is the smallest term of its class, and each
  /// symbolic constant is a foldable member.
  TermId instantiate(const TermStore& patterns, TermId pattern, const Application& application);

  TermStore& terms_;
  Rewriter* rewriter_;
  Assumption* assumption_;
  TermGraph graph_;
  NodeId lhs_;
  NodeId rhs_;
  NodeId first_unrewritten_ = 0;  // The rewriter has seen the nodes before this one.
  /// For each node that `evaluate_new_nodes` has seen, whether its term is made of constants alone.
  std::vector<bool> is_foldable_;
  absl::flat_hash_map<uint64_t, NodeId> by_fingerprint_;  // Of the foldable nodes.
};

}  // namespace rulesmith
