#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "enumerator/discover/conditions/vocabulary.h"
#include "enumerator/discover/filters/candidate_filter.h"
#include "enumerator/discover/report/report.h"
#include "enumerator/prove/strategies.h"
#include "enumerator/synthesis/specification.h"
#include "enumerator/terms/sampling/sampler.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// The settings of `discover`, the entry point of rule discovery.
struct DiscoveryOptions {
  /// If no size is given, the run ends before the first size that a model of the work puts at more
  /// than a few seconds, when the grammar is exhausted, or after size 20.
  std::optional<Size> max_size{};
  RewriterFactory rewriter = make_std_rewriter;
  SamplingOptions sampling{};
  Filters filters{};
  unsigned threads = 1;
  /// Rules that are applied on top of the rewriter. The same rules should also be in `known`.
  std::shared_ptr<const RuleSet> rules{};
  /// Equations whose consequences are not reported.
  std::shared_ptr<const RuleSet> known{};
  /// Tells which rules to leave out of the report. Such rules still filter other rules.
  std::function<bool(const Rule&)> is_hidden{};
  /// Empty if every operator is defined everywhere. Otherwise it tells whether, under the claim's
  /// condition, the left side is defined somewhere and the right side is defined wherever the left
  /// is. Any thread may call it, with a store of its own.
  std::function<bool(TermStore&, const Claim&)> keeps_defined{};
  /// A specification of one function. A start term appears in a rule only if it meets the
  /// specification as that function's body.
  std::optional<synthesis::Specification> specification{};
  /// Restricts the start terms of `max_size` to one shard's share.
  std::optional<Shard> shard{};
  /// Whether to count the rewriter's normal forms.
  bool measure = false;
  /// How to prove rules. Without these options, a rule counts as proved only if the points cover
  /// all inputs.
  std::optional<ProofOptions> proof{};
  /// Whether to try proved bit-vector rules at other widths. Requires `proof`.
  bool widths = false;
  /// If it is given, rules with conditions are sought too, and with its symbolic constants.
  std::optional<Vocabulary> vocabulary{};
};

/// Callbacks and counters for following a run while it goes on.
struct DiscoveryObserver {
  /// Gets each batch of rules as it is found, on the calling thread. Rules that the prover left
  /// undecided come last, since a later point may still refute them.
  std::function<void(std::span<const Rule>)> on_rules{};
  Progress* progress = nullptr;
  /// Gets the report whenever a size, or the survey of its widths, is finished.
  std::function<void(const Report&)> on_report{};
};

/// The variables of `grammar`, and then the symbolic constants of `options`.
std::vector<TermId> variables_of_report(const Grammar& grammar, const DiscoveryOptions& options);

/// Finds the equalities between terms of `grammar` that the rewriter misses. The result does not
/// depend on the number of threads. If the budget ends the run, the report says so and has what was
/// found until then. Throws RewriterFailure if the rewriter is broken.
Report discover(const Grammar& grammar, TermStore& terms, const DiscoveryOptions& given,
                const Budget& budget = Budget(), const DiscoveryObserver& observer = {});

}  // namespace rulesmith
