#pragma once

#include "solver/smt/quantifiers/counterexamples.h"
#include "solver/smt/quantifiers/universe_bound.h"

namespace rulesmith::quantifiers {

/// Decides quantified formulas by instantiation, above the ground solver. Each round takes a model
/// of the instances so far, and adds instances that rule it out: by matching, and where that has
/// run its course, from counterexamples. Those are found by another Search.
///
/// Unsat rests on instances and witnesses alone. Sat rests on an Unsat for each quantifier that the
/// formulas need.
class Search {
 public:
  explicit Search(Context& context, Nesting nesting = {});

  /// `formula` is in the normal form of the context's binders, and so are the assumptions.
  void add(TermId formula);
  /// Throws Exhausted at the limits of the context's meter, and Unevaluable.
  Answer check(Terms assumptions);

  /// After Sat, a model. After Unknown or an exception, the last candidate if there was one.
  std::optional<Model> take_model();
  Situation& situation() { return *situation_; }
  Terms skolems() const { return lemmas_.skolems(); }
  bool has_proxy(TermId term) const;
  /// After Unsat: the positions of the assumptions that it needs.
  const std::vector<size_t>& core() const { return core_; }
  UnknownReason unknown_reason() const { return unknown_reason_; }

 private:
  enum class Progress : uint8_t { None, Instances, Model };

  TermId abstract(TermId formula);
  Answer solve_ground(Terms assumptions);
  Answer solve_avoiding(Terms assumptions);
  Answer solve_ground_once(Terms assumptions, uint64_t steps);
  Progress instantiate();
  Progress check_models(bool is_last_resort);
  Progress check_model(Completion::Style style, bool& is_out_of_steps);
  bool add_first_new(Quantifier& quantifier, const Refutation& refutation);
  bool eliminate_arithmetic();
  Nesting inner() const;
  Answer give_up(UnknownReason reason);

  Context& context_;
  Nesting nesting_;
  Lemmas lemmas_{context_};
  UniverseBound bound_{context_, lemmas_};
  std::vector<TermId> formulas_;
  absl::flat_hash_set<uint32_t> sorts_in_arrays_;
  std::optional<Situation> situation_;
  std::optional<Completion> completion_;
  absl::flat_hash_set<const Quantifier*> eliminated_;

  std::vector<TermId> avoided_;  // Negated proxies.
  size_t rounds_ = 0;
  uint32_t generation_ = 1;  // The newest that matching has reached.
  size_t model_checks_ = 0;
  uint64_t steps_per_check_;
  uint64_t first_step_;
  uint64_t checking_steps_ = 0;

  std::vector<size_t> core_;
  UnknownReason unknown_reason_ = UnknownReason::Incomplete;
};

}  // namespace rulesmith::quantifiers
