#pragma once

#include <cstdint>

#include <absl/container/flat_hash_set.h>

#include "solver/smt/quantifiers/relevancy.h"

namespace rulesmith::quantifiers {

/// Finite model finding. Left alone, the ground solver gives each new term of a declared sort a new
/// element, and each new element calls for new instances. So for a while the ground solver assumes
/// that these sorts have one element, then two, and so on.
class UniverseBound {
 public:
  /// The step limit of a ground check under the bound. A proof that the elements are too few grows
  /// exponentially with the bound.
  static constexpr uint64_t kStepsPerCheck = 300000;

  UniverseBound(Context& context, GroundProblem& ground) : context_(context), ground_(ground) {}

  bool is_on() const { return guard_ != kNoTerm; }
  /// The formula to assume while the bound is on.
  TermId guard() const { return guard_; }

  /// Makes the next `tighten` switch the bound on, if few enough terms have declared sorts.
  void start() { is_wanted_ = true; }
  /// Applies the bound to the relevant terms that are not bounded yet, or lifts it if they are too
  /// many. Returns whether the ground problem must be solved again.
  bool tighten(Relevancy& relevancy);
  /// Allows one more element, under a new guard. Lifts the bound if it has become too large.
  void raise();
  /// Switches the bound off for good. Returns whether it was on.
  bool lift();

 private:
  Context& context_;
  GroundProblem& ground_;
  bool is_wanted_ = false;
  uint64_t size_ = 0;  // How many elements each declared sort may have.
  TermId guard_ = kNoTerm;
  absl::flat_hash_set<TermId> bounded_;  // The terms that have a clause under `guard_`.
};

}  // namespace rulesmith::quantifiers
