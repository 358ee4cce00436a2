#pragma once

#include <deque>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "solver/smt/quantifiers/context.h"
#include "solver/smt/quantifiers/triggers.h"
#include "solver/smt/solver.h"

namespace rulesmith::quantifiers {

/// A closed `forall`. The ground solver sees a Boolean variable in its place.
struct Quantifier : Quantified {
  struct Instance {
    Binding binding;
    TermId formula;  // Without quantifiers.
  };

  Quantifier(const TermStore& terms, TermId formula) : Quantified(terms, formula) {}

  TermId proxy = kNoTerm;
  uint32_t generation = 0;
  /// That the body fails at some new constants, once the proxy has been false.
  TermId witness = kNoTerm;
  std::vector<Instance> instances;
  /// How often a model has failed it.
  size_t refutations = 0;
  std::optional<std::vector<Trigger>> triggers;
  /// Its variables and constants that are not bound.
  std::vector<TermId> leaves;
};

/// The ground solver, and all that it has been told of the quantifiers: their instances, and their
/// witnesses. The *generation* of a term is the length of the chain of instances that made it.
class Lemmas {
 public:
  explicit Lemmas(Context& context);
  Lemmas(const Lemmas&) = delete;
  Lemmas& operator=(const Lemmas&) = delete;
  ~Lemmas() { context_.statistics += solver_.statistics(); }

  /// `formula` with a proxy for each of its outermost quantifiers.
  TermId abstract(TermId formula, uint32_t generation = 0);
  /// Skolemisation: if the proxy is false, so is the body at some new constants.
  void add_witness(Quantifier& quantifier);
  /// If the proxy is true, so is the body at `binding`. Returns whether that is new.
  bool add_instance(Quantifier& quantifier, const Binding& binding, uint32_t generation);

  Solver& solver() { return solver_; }
  /// Null unless `term` is a proxy.
  Quantifier* quantifier_of(TermId term) const;
  uint32_t generation(TermId term) const {
    return generations_.contains(term) ? generations_.at(term) : 0;
  }
  /// The constants that witnesses have brought in.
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
