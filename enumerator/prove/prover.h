#pragma once

#include <absl/container/node_hash_map.h>

#include "enumerator/prove/pair_prover.h"
#include "enumerator/runtime/workers.h"

namespace rulesmith {

/// Decides the pairs of a run on all threads, and remembers the rulings. What is proved serves as
/// a lemma for later batches, and each pair is tried in a new store, so no ruling depends on how
/// the threads shared the work.
class Prover {
 public:
  /// The pairs will be in `terms`, which must have all their variables and functions by now.
  Prover(const TermStore& terms, ProofOptions options, Workers& workers);

  /// Rules on `pairs` in order, but stops early once about `enough` new ones are refuted. Returns
  /// how many of them have a ruling. Throws Stopped.
  size_t decide_all(std::span<const Equation> pairs, size_t enough);
  /// Undecided if it was never tried.
  const Ruling& ruling(Equation pair) const;

  /// All the work so far, in steps of the solver.
  uint64_t steps_taken() const { return steps_; }

 private:
  size_t decide_batch(std::span<const Equation> pairs);
  void retry_with_lemmas(std::span<const Equation> pairs);
  Equation copy(Equation pair, TermStore& to) const;

  const TermStore& terms_;
  const TermStore first_terms_;
  Workers& workers_;
  SmallDomains domains_;
  EquationSet lemmas_;
  ProofContext context_;
  absl::node_hash_map<Equation, Ruling> rulings_;
  uint64_t steps_ = 0;
};

}  // namespace rulesmith
