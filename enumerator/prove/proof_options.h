#pragma once

#include <cstdint>
#include <memory>

namespace rulesmith {

struct ProofOptions {
  /// The solver's budget for each pair. The count is the same on every machine, and so is the
  /// ruling.
  uint64_t steps = default_steps();
  /// Whether to look for a counterexample by evaluation, before the solver is asked for one.
  bool searches = true;
  /// Gets what stays undecided.
  std::shared_ptr<const class ExternalProver> external{};

  static uint64_t default_steps();
};

}  // namespace rulesmith
