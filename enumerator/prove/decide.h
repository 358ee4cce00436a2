#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "enumerator/prove/verdict.h"
#include "enumerator/runtime/budget.h"

// The one prover. No single method suits all claims: evaluation refutes most false ones in
// microseconds, normal forms prove most true ones, and a solver is needed only for the rest. So a
// strategy lists stages, cheapest first, and `decide` runs them until one has a verdict.
//
// The stages are in stages/, and the strategies that the commands use are in strategies.h.

namespace rulesmith {

class Attempt;

/// One way to prove or refute claims. A stage keeps no state of a claim, so threads may share a
/// stage.
class Stage {
 public:
  Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  virtual ~Stage() = default;

  /// The verdict on `attempt.claim()`, or Undecided to leave it to the next stage. Throws Stopped.
  virtual Verdict run(Attempt& attempt) const = 0;
};

/// What a proof may rest on.
enum class Trust : uint8_t {
  /// The evaluator, and the solver without its pattern rules. This is for checking rules: a solver
  /// that holds a rule cannot vouch for that rule.
  SolverOnly,
  /// All that SolverOnly trusts, and also the built-in rewrite rules of `std` and `ext`.
  BuiltinRules,
};

struct Strategy {
  Trust trust;
  /// Whether counterexamples will be added to the sample points of a grammar. Counterexamples then
  /// come with the `seed` and the `word` that such a point needs.
  bool wants_sample_points = false;
  /// Varies the points that a search tries. The points also depend on the claim.
  std::optional<uint64_t> seed{};
  std::vector<std::unique_ptr<const Stage>> stages{};

  template <class Kind, class... Arguments>
  void add(Arguments&&... arguments) {
    stages.push_back(std::make_unique<Kind>(std::forward<Arguments>(arguments)...));
  }
};

/// The work that `decide` may do on one claim, and has done. Steps count the solver's work and not
/// time, so a verdict is the same on every machine.
struct ProofBudget {
  /// The limits of the whole run.
  const Budget& run;
  /// The limit on our own solver's steps, for all stages together. At zero that solver is not
  /// asked. An external solver is not bound by this limit.
  uint64_t steps;
  uint64_t steps_taken = 0;
  /// How often the solver was asked about the claim as a whole, or its condition, and could not
  /// say.
  int solver_failures = 0;

  uint64_t steps_left() const { return steps_taken < steps ? steps - steps_taken : 0; }
  /// What `steps_taken` will be after `most_steps` more, or at the end of the budget.
  uint64_t limit_after(uint64_t most_steps) const {
    return steps_taken + std::min(most_steps, steps_left());
  }
};

/// Runs the strategy's stages, in order, until one decides. The verdict can depend on the ids in
/// `terms`, so it is reproducible in a store with the same history. Throws Stopped.
Verdict decide(TermStore& terms, const Claim& claim, const Strategy& strategy, ProofBudget& budget);

}  // namespace rulesmith
