#pragma once

#include <cassert>
#include <cstdint>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "solver/smt/quantifiers/counterexamples.h"
#include "solver/smt/quantifiers/matching.h"
#include "solver/smt/quantifiers/universe_bound.h"

namespace rulesmith::quantifiers {

/// Decides quantified formulas by instantiation, on top of a ground solver. Each round takes a
/// model of the instances so far, and adds instances that rule that model out. They come from
/// E-matching, and where that finds nothing new, from counterexamples to the quantifiers. A nested
/// Instantiator finds each counterexample.
///
/// Unsat rests on instances and witnesses alone. Sat rests on a proof, for each quantifier that the
/// formulas need, that it has no counterexample in the model.
class Instantiator {
 public:
  explicit Instantiator(Context& context, Nesting nesting = {});

  /// Asserts `formula`, which must be in the normal form of the context's Binders.
  void add(TermId formula);
  /// Whether the formulas and the `assumptions`, which must be in normal form too, can all hold.
  /// Throws Exhausted at the limits of the context's meter, and Unevaluable if a term has no value.
  Answer check(Terms assumptions);

  /// After Sat, a model. After Unknown or an exception, the last candidate if there was one.
  std::optional<Model> take_model();
  /// After Sat: the relevant part of the last ground model.
  Relevancy& relevancy() {
    assert(relevancy_.has_value());
    return *relevancy_;
  }
  Terms skolems() const { return ground_.skolems(); }
  /// Whether `term` contains the proxy of one of this Instantiator's quantifiers.
  bool has_proxy(TermId term) const;
  /// After Unsat: the positions of the assumptions that the refutation needs.
  const std::vector<size_t>& core() const { return core_; }
  UnknownReason unknown_reason() const { return unknown_reason_; }

 private:
  /// What a round has achieved: nothing, instances to go on with, or a model of the quantifiers.
  enum class Progress : uint8_t { None, Instances, Model };

  TermId abstract(TermId formula);
  Answer solve_ground(Terms assumptions);
  Answer solve_avoiding(Terms assumptions);
  Answer solve_ground_once(Terms assumptions, uint64_t steps);
  Progress instantiate();
  std::vector<Match> ranked_matches(TrueInstances true_instances);
  Progress check_models(bool is_last_resort);
  Progress check_model(Completion::Style style, bool& is_out_of_steps);
  bool add_first_new_instance(Quantifier& quantifier, const QuantifierCheck& result);
  bool eliminate_arithmetic();
  Nesting inner() const;
  Answer give_up(UnknownReason reason);

  Context& context_;
  Nesting nesting_;
  GroundProblem ground_{context_};
  UniverseBound bound_{context_, ground_};
  /// The asserted formulas, with proxies for their quantifiers.
  std::vector<TermId> formulas_;
  /// The codes of the sorts that occur as parts of others, such as the elements of arrays.
  absl::flat_hash_set<uint32_t> inner_sorts_;
  std::optional<Relevancy> relevancy_;
  std::optional<Completion> completion_;
  /// The quantifiers that `eliminate_arithmetic` has seen.
  absl::flat_hash_set<const Quantifier*> eliminated_;

  /// The negated proxies of the quantifiers that many models have failed. They are assumed.
  std::vector<TermId> avoided_;
  size_t rounds_ = 0;
  /// The newest generation that matching has reached.
  uint32_t generation_ = 1;
  size_t model_checks_ = 0;
  /// How many steps a nested Instantiator may take.
  uint64_t steps_per_check_;
  /// The count of the meter when this Instantiator was made.
  uint64_t first_step_;
  /// The steps that have gone into checking models.
  uint64_t checking_steps_ = 0;

  std::vector<size_t> core_;
  UnknownReason unknown_reason_ = UnknownReason::Incomplete;
};

}  // namespace rulesmith::quantifiers
