#pragma once

#include "enumerator/prove/saturation/equation_set.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// They count work and not time, so the outcome is the same on every machine.
struct SaturationLimits {
  unsigned rounds;
  /// Beyond this many nodes, only equations between terms that are there already are applied.
  size_t nodes;
};

/// Tries to show two terms equal by applying equations to both, everywhere and all at once
/// (Tate et al., "Equality Saturation", POPL 2009).
class Saturation {
 public:
  using IsUsable = absl::FunctionRef<bool(Reason)>;

  /// `goal` is in `terms`. Each term also equals its normal form, if `rewriter` is not null.
  Saturation(TermStore& terms, Rewriter* rewriter, Equation goal);

  /// Returns whether the sides have met.
  bool run(const EquationSet& equations, SaturationLimits limits, IsUsable is_usable);

  /// After they have.
  std::vector<ChainLink> chain() const { return graph_.chain(lhs_, rhs_); }
  std::vector<Reason> rules_used() const { return graph_.rules_between(lhs_, rhs_); }
  size_t nodes() const { return graph_.size(); }

 private:
  using NodeId = TermGraph::NodeId;
  struct Application {
    const EquationSet::Directed* rule;
    NodeId matched;
    TermGraph::Nodes images;
  };

  bool has_met() const { return graph_.equal(lhs_, rhs_); }
  void rewrite_new_nodes();
  void rewrite_with_smaller_arguments(size_t most_nodes);
  bool apply(const TermStore& patterns, const Application& application, bool may_grow);
  NodeId find(const TermStore& patterns, TermId pattern, const Application& application);
  TermId instantiate(const TermStore& patterns, TermId pattern, const Application& application);

  TermStore& terms_;
  Rewriter* rewriter_;
  TermGraph graph_;
  NodeId lhs_;
  NodeId rhs_;
  NodeId rewritten_ = 0;  // The nodes below it have been.
};

}  // namespace rulesmith
