#pragma once

#include <functional>

#include "enumerator/discover/filters/sieve.h"
#include "enumerator/discover/report/report.h"
#include "enumerator/prove/proof_options.h"
#include "enumerator/synthesis/specification.h"
#include "enumerator/terms/sampling/sampler.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

struct DiscoveryOptions {
  /// Without it, the run ends before the first size that would take more than a few seconds.
  std::optional<Size> max_size{};
  RewriterFactory rewriter = make_std_rewriter;
  SamplingOptions sampling{};
  Filters filters{};
  unsigned threads = 1;
  /// More rules on top of the rewriter. They should be among the `known` ones too.
  std::shared_ptr<const RuleSet> rules{};
  /// Equations whose consequences are not reported.
  std::shared_ptr<const RuleSet> known{};
  /// Rules that are not reported, though they filter others as if they were.
  std::function<bool(TermId lhs, TermId rhs)> is_hidden{};
  /// What the start terms in a rule must meet, as the body of its one function.
  std::optional<synthesis::Specification> specification{};
  /// Do only a part of the start terms of `max_size`.
  std::optional<Shard> shard{};
  /// Whether to count the rewriter's normal forms.
  bool measure = false;
  /// Without it, only a covered domain proves a rule.
  std::optional<ProofOptions> proof{};
  /// Whether to try proved bit-vector rules at other widths. It needs `proof`.
  bool widths = false;
};

/// For those who watch a run.
struct DiscoveryObserver {
  /// Gets each batch of rules as it is found, on the calling thread. Those that the prover left
  /// undecided come last, since a later point may still refute them.
  std::function<void(std::span<const Rule>)> on_rules{};
  Progress* progress = nullptr;
  /// Gets the report whenever a size, or the survey of its widths, is finished.
  std::function<void(const Report&)> on_report{};
};

/// Finds the equalities between terms of `grammar` that the rewriter misses. The result does not
/// depend on the number of threads. If the budget ends the run, the report says so and has what was
/// found until then. Throws RewriterFailure if the rewriter is broken.
Report discover(const Grammar& grammar, TermStore& terms, const DiscoveryOptions& given,
                const Budget& budget = Budget(), const DiscoveryObserver& observer = {});

}  // namespace rulesmith
