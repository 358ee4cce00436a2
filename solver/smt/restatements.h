#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/smt/options.h"

namespace rulesmith {

/// Has `SolverOptions::second_rewriter` restate the formulas of a hard check.
///
/// An aggressive rewriter settles some problems that no search can, but on most it is wasted time,
/// and on some its result is harder than the original (Nötzli et al., "Syntax-Guided Rewrite Rule
/// Enumeration for SMT Solvers", SAT 2019). So it is asked only after a short search has failed,
/// its effort is bounded, and its result is used only where that is much cheaper. Even then the
/// result is learnt as a lemma, so the search keeps the original and all that it knows of it.
class Restatements {
 public:
  struct Restatement {
    TermId original;
    TermId simpler;  // Equivalent to `original`.
  };

  Restatements(TermStore& terms, Meter& meter, const SolverOptions& options)
      : terms_(terms), meter_(meter), options_(options) {}

  /// The restatements of `formulas` that are worth learning. None is returned twice.
  std::vector<Restatement> find(Terms formulas);

 private:
  std::vector<TermId> choose(Terms formulas);
  void rewrite(Terms formulas);
  uint64_t cost(Terms formulas) const;

  TermStore& terms_;
  Meter& meter_;
  const SolverOptions& options_;
  /// For each formula that was looked at, what the rewriter made of it. It is the formula itself if
  /// the rewriter was not asked or was stopped, or once the result has been returned.
  absl::flat_hash_map<TermId, TermId> results_;
};

}  // namespace rulesmith
