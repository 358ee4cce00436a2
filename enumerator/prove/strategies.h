#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "enumerator/prove/decide.h"

// The strategies that the commands use, side by side. They differ in what they trust, and in where
// their effort is best spent. docs/proofs.md lists them for users.

namespace rulesmith {

class EquationSet;
class ExternalProver;
class SmallDomains;

/// What the user can say about the proofs of enumerated pairs.
struct ProofOptions {
  static constexpr uint64_t kDefaultSteps = 2'000'000;

  /// The solver's budget for each pair.
  uint64_t steps = kDefaultSteps;
  /// Whether to look for a counterexample by evaluation, before the solver is asked for one.
  bool searches = true;
  /// It is asked about what stays undecided. It may be null.
  std::shared_ptr<const ExternalProver> external{};
};

/// For two terms that agree on the sample points. Nearly all such pairs are equal, so the cheap
/// proofs come first. `lemmas` may be null. It and `domains` must outlive the strategy.
Strategy strategy_for_pairs(const ProofOptions& options, const SmallDomains& domains,
                            const EquationSet* lemmas);

/// For a pair that stayed undecided, once there are more lemmas.
Strategy strategy_for_retries(const EquationSet& lemmas);

/// For a proved rule at another width, which is often narrow enough to try every input.
Strategy strategy_for_other_widths(uint64_t steps, const SmallDomains& domains);

/// How much is spent on one instance of a user's rule. Where a number is zero, that stage is left
/// out.
struct CheckEffort {
  uint64_t seed = 0;
  /// Points to try before the solver is asked, ordinary ones and far ones.
  size_t first_points = 0;
  size_t first_far_points = 0;
  /// For each question to the solver.
  uint64_t steps = 0;
  /// Points to try if the solver has no answer.
  size_t later_points = 0;
  size_t later_far_points = 0;
};

/// For an instance of a user's rule. The rule may be one of our own, so none of those is trusted.
/// What cannot be proved is tested at length.
Strategy strategy_for_rules(const CheckEffort& effort);

/// For the claim that a condition never holds, whose counterexample shows that a rule which has
/// been proved is not vacuous.
Strategy strategy_for_conditions(const CheckEffort& effort);

}  // namespace rulesmith
