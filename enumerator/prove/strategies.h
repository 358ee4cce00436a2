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
  /// Another solver, which is asked about the pairs that stay undecided. May be null.
  std::shared_ptr<const ExternalProver> external{};
};

/// The strategy for two terms that agree on the sample points. Nearly all such pairs are equal, so
/// the cheap proofs come first. `domains` must outlive the strategy.
Strategy strategy_for_pairs(const ProofOptions& options, const SmallDomains& domains);

/// The same in two halves, for many pairs: the stages that need no solver, and those for what they
/// leave undecided. `lemmas` must outlive the strategy.
Strategy strategy_for_easy_pairs(const ProofOptions& options, const SmallDomains& domains);
Strategy strategy_for_hard_pairs(const ProofOptions& options, const EquationSet& lemmas);

/// The strategy for a rule with a condition or symbolic constants, which has held on sample points.
Strategy strategy_for_conditional_rules(const ProofOptions& options, const SmallDomains& domains);

/// The strategy that only looks for a counterexample, by evaluation.
Strategy strategy_for_testing(size_t points = 1024);

/// The strategy for a pair that stayed undecided, once there are more lemmas.
Strategy strategy_for_retries(const EquationSet& lemmas);

/// The strategy for a proved rule at another width, which is often narrow enough to try every
/// input.
Strategy strategy_for_other_widths(uint64_t steps, const SmallDomains& domains);

/// The strategy for the claim that something holds at every width: a claim about words, or one that
/// is resizable. It proves, and never refutes.
Strategy strategy_for_every_width(uint64_t steps);

/// How much is spent on one instance of a user's rule. A stage whose number is zero does no work.
struct CheckEffort {
  uint64_t seed = 0;
  /// Points to try before the solver is asked, ordinary ones and far ones.
  size_t first_points = 0;
  size_t first_far_points = 0;
  /// The solver's steps for each question about the claim or its condition. The split into cases of
  /// shift amounts gets half as many, for all cases together.
  uint64_t steps = 0;
  /// Points to try if the solver has no answer.
  size_t later_points = 0;
  size_t later_far_points = 0;
  /// Another solver, which is asked last. May be null.
  std::shared_ptr<const ExternalProver> external{};
};

/// The strategy for an instance of a user's rule. The rule may be a built-in one, so no built-in
/// rule is trusted. What cannot be proved is tested at length.
Strategy strategy_for_rules(const CheckEffort& effort);

/// The strategy for the claim that a condition never holds, whose counterexample shows that a rule
/// which has been proved is not vacuous.
Strategy strategy_for_conditions(const CheckEffort& effort);

}  // namespace rulesmith
