#pragma once

#include <memory>
#include <utility>

#include "enumerator/prove/decide.h"
#include "enumerator/prove/solvers/external_prover.h"

namespace rulesmith {

/// Asks the solver that the user has named with `--prover`. An `unsat` is trusted. A `sat` counts
/// only if the solver's values do refute the claim. A goal whose sides are regular expressions is
/// skipped.
class ByExternalSolver final : public Stage {
 public:
  explicit ByExternalSolver(std::shared_ptr<const ExternalProver> prover)
      : prover_(std::move(prover)) {}

  Verdict run(Attempt& attempt) const override;

 private:
  std::shared_ptr<const ExternalProver> prover_;
};

}  // namespace rulesmith
