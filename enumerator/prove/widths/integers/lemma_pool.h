#pragma once

#include <cstddef>
#include <exception>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "solver/eval/model.h"

namespace rulesmith {

/// True formulas that the solver has not been given yet. Most are never needed, and each has atoms
/// that the search would have to decide. So a lemma waits here until a model violates it.
class LemmaPool {
 public:
  /// Thrown when there are more lemmas than are worth evaluating.
  struct Overflow : std::exception {};

  /// Adds a lemma that the solver gets in any case. Throws Overflow.
  void assume(TermId lemma);
  /// Adds a lemma that waits. Throws Overflow.
  void offer(TermId lemma);

  /// Removes and returns the lemmas that were assumed.
  std::vector<TermId> take_assumed() { return std::exchange(assumed_, {}); }
  /// Assumes the waiting lemmas that are false in `model`.
  void assume_violated(Model& model);

  bool has_assumed() const { return !assumed_.empty(); }
  size_t waiting() const { return waiting_.size(); }

 private:
  bool is_new(TermId lemma);

  absl::flat_hash_set<TermId> known_;
  std::vector<TermId> assumed_;
  std::vector<TermId> waiting_;
};

}  // namespace rulesmith
