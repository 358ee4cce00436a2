#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/smt/quantifiers/context.h"
#include "solver/smt/quantifiers/triggers.h"
#include "solver/smt/solver.h"
#include "solver/term/term_map.h"

namespace rulesmith::quantifiers {

/// A `forall` without free bound variables, and what is known about it.
struct Quantifier : Quantified {
  struct Instance {
    Binding binding;
    TermId formula;  // The body at `binding`, with proxies for its quantifiers.
  };

  Quantifier(const TermStore& terms, TermId formula) : Quantified(terms, formula) {}

  /// The Boolean variable that the ground solver sees in place of the quantifier.
  TermId proxy = kNoTerm;
  uint32_t generation = 0;
  /// The negated body at Skolem constants. It is made when the proxy is first false.
  TermId witness = kNoTerm;
  std::vector<Instance> instances;
  /// In how many models the quantifier has had a counterexample.
  size_t counterexample_count = 0;
  /// Chosen when the quantifier is first matched.
  std::optional<std::vector<Trigger>> triggers;
  /// The free variables and the constants of the body.
  std::vector<TermId> leaves;
};

/// The ground solver, with all that it has been told about the quantifiers: their proxies,
/// instances and witnesses. The *generation* of a term is the length of the chain of instances that
/// made it, so terms of the input have generation 0.
class GroundProblem {
 public:
  explicit GroundProblem(Context& context);
  GroundProblem(const GroundProblem&) = delete;
  GroundProblem& operator=(const GroundProblem&) = delete;
  ~GroundProblem() { context_.statistics += solver_.statistics(); }

  /// `formula` with a proxy for each of its outermost quantifiers. Terms that are new get
  /// `generation`.
  TermId abstract(TermId formula, uint32_t generation = 0);
  /// Skolemisation: asserts that if the proxy is false, the body is false at some new constants.
  void add_witness(Quantifier& quantifier);
  /// Asserts that if the proxy is true, the body is true at `binding`. Returns whether that is new.
  bool add_instance(Quantifier& quantifier, const Binding& binding, uint32_t generation);

  Solver& solver() { return solver_; }
  /// The quantifier whose proxy is `term`, or null if `term` is not a proxy.
  Quantifier* quantifier_of(TermId term) const;
  uint32_t generation(TermId term) const {
    return generations_.contains(term) ? generations_.at(term) : 0;
  }
  /// The Skolem constants of all witnesses.
  Terms skolems() const { return skolems_; }
  size_t instance_count() const { return stated_.size(); }

 private:
  TermId add_proxy(TermId formula, uint32_t generation);

  Context& context_;
  Solver solver_;
  std::deque<Quantifier> quantifiers_;
  absl::flat_hash_map<TermId, Quantifier*> by_proxy_;
  TermMap<TermId> abstractions_;
  TermMap<uint32_t> generations_;
  absl::flat_hash_set<std::pair<TermId, TermId>> stated_;  // A proxy and an instance.
  std::vector<TermId> skolems_;
};

}  // namespace rulesmith::quantifiers
