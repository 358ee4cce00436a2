#pragma once

#include "solver/smt/quantifiers/situation.h"

namespace rulesmith::quantifiers {

/// Finite model finding. Left alone, the ground solver gives each new term of a declared sort a new
/// element, and each new element calls for new instances. So for a while it is to assume that these
/// sorts have one element, then two, and so on.
class UniverseBound {
 public:
  /// Proofs that the elements are too few grow exponentially.
  static constexpr uint64_t kStepsPerCheck = 300000;

  UniverseBound(Context& context, Lemmas& lemmas) : context_(context), lemmas_(lemmas) {}

  bool is_on() const { return guard_ != kNoTerm; }
  /// What to assume while it is on.
  TermId guard() const { return guard_; }

  /// It comes on with the next model, if that has few enough terms of declared sorts.
  void start() { is_wanted_ = true; }
  /// Bounds the relevant terms that are not yet. Returns whether the model must be found again.
  bool tighten(Situation& situation);
  void raise();
  /// Switches it off for good. Returns whether it was on.
  bool lift();

 private:
  Context& context_;
  Lemmas& lemmas_;
  bool is_wanted_ = false;
  uint64_t size_ = 0;
  TermId guard_ = kNoTerm;
  absl::flat_hash_set<TermId> bounded_;
};

}  // namespace rulesmith::quantifiers
