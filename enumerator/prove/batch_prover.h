#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/node_hash_map.h>

#include "enumerator/prove/decide.h"
#include "enumerator/prove/saturation/equation_set.h"
#include "enumerator/prove/search/small_domains.h"
#include "enumerator/prove/strategies.h"
#include "enumerator/runtime/workers.h"

namespace rulesmith {

/// Calls `decide` on the pairs of a run, on all threads, and remembers the verdicts.
///
/// A few hard pairs take most of the time. So they wait until all pairs have been through the
/// stages that need no solver. By then the counterexamples of easy pairs have split many false
/// ones, the easy proofs are lemmas, and there are enough hard pairs to keep all threads busy.
///
/// A pair that took real work to prove becomes a lemma, but only for later batches. And each pair
/// is decided in a new store. So no verdict depends on how the threads shared the work.
class BatchProver {
 public:
  /// The pairs will be in `terms`, which must have all their variables and functions by now.
  BatchProver(const TermStore& terms, const ProofOptions& options, Workers& workers);

  /// Decides all of `pairs`. Throws Stopped.
  void decide_all(std::span<const Equation> pairs);
  /// The same, but stops once about `enough_refuted` new ones are refuted, and leaves the hard
  /// pairs if an easy one is refuted.
  void decide_until_refuted(std::span<const Equation> pairs, size_t enough_refuted);

  /// Whether the prover has done all that it can for the pair.
  bool is_finished(Equation pair) const { return verdicts_.contains(pair); }
  /// Undecided unless the pair is finished. A counterexample is for `variables_of` its sides.
  const Verdict& verdict(Equation pair) const;
  /// All the work so far, in steps of the solver.
  uint64_t steps_taken() const { return steps_taken_; }

 private:
  struct Outcome {
    Verdict verdict;
    uint64_t steps = 0;
  };

  enum class Pass : uint8_t { Easy, Hard };

  Outcome decide_in_new_store(Equation pair, const Strategy& strategy) const;
  size_t batch_size(Pass pass) const;
  /// These return how many pairs they have refuted.
  size_t run_pass(Pass pass, std::span<const Equation> pairs, size_t enough_refuted);
  size_t decide_batch(Pass pass, std::span<const Equation> pairs);
  void retry_with_lemmas(std::span<const Equation> pairs);

  const TermStore& terms_;
  const TermStore initial_terms_;  // Without the terms of the run, and so quick to copy.
  Workers& workers_;
  uint64_t steps_per_pair_;
  SmallDomains domains_;
  EquationSet lemmas_;
  Strategy easy_strategy_;
  Strategy hard_strategy_;
  absl::node_hash_map<Equation, Verdict> verdicts_;
  /// The pairs that the easy pass has left undecided, with the steps that it took on them.
  absl::flat_hash_map<Equation, uint64_t> hard_pairs_;
  size_t hard_pairs_tried_ = 0;  // By the hard pass.
  uint64_t steps_taken_ = 0;
};

}  // namespace rulesmith
