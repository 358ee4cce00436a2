#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <absl/container/node_hash_map.h>

#include "enumerator/prove/decide.h"
#include "enumerator/prove/saturation/equation_set.h"
#include "enumerator/prove/search/small_domains.h"
#include "enumerator/prove/strategies.h"
#include "enumerator/runtime/workers.h"

namespace rulesmith {

/// Calls `decide` on the pairs of a run, on all threads, and remembers the verdicts.
///
/// A pair that took real work to prove becomes a lemma, but only for later batches. And each pair
/// is decided in a new store. So no verdict depends on how the threads shared the work.
class BatchProver {
 public:
  /// The pairs will be in `terms`, which must have all their variables and functions by now.
  BatchProver(const TermStore& terms, const ProofOptions& options, Workers& workers);

  /// Decides `pairs` in order, but stops early once about `enough_refuted` new ones are refuted.
  /// Returns a number n such that the first n pairs have verdicts. Throws Stopped.
  size_t decide_until_refuted(std::span<const Equation> pairs, size_t enough_refuted);

  /// Undecided if the pair was never tried. A counterexample is for `variables_of` its sides.
  const Verdict& verdict(Equation pair) const;
  /// All the work so far, in steps of the solver.
  uint64_t steps_taken() const { return steps_taken_; }

 private:
  struct Outcome {
    Verdict verdict;
    uint64_t steps = 0;
  };

  Outcome decide_in_new_store(Equation pair, const Strategy& strategy) const;
  /// Returns how many of the pairs are refuted.
  size_t decide_batch(std::span<const Equation> pairs);
  void retry_with_lemmas(std::span<const Equation> pairs);

  const TermStore& terms_;
  const TermStore initial_terms_;  // Without the terms of the run, and so quick to copy.
  Workers& workers_;
  uint64_t steps_per_pair_;
  SmallDomains domains_;
  EquationSet lemmas_;
  Strategy strategy_;
  absl::node_hash_map<Equation, Verdict> verdicts_;
  uint64_t steps_taken_ = 0;
};

}  // namespace rulesmith
