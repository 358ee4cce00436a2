#pragma once

#include <exception>

#include "rewrite-db/review/evidence.h"
#include "rewrite-db/store/runs.h"

// `rewrite-enum --db`. Before a run, the reviewers' decisions tell it what not to report again.
// Afterwards the run is stored, and the rules of earlier runs are tried again on its rewriter and
// its sample points.

namespace rulesmith::db {

/// Connects one run of the enumerator to a database. No lock is held while the run goes on.
class Recorder {
 public:
  /// Opens the file, or creates it if there is none. Throws DatabaseError, also if the file cannot
  /// be written, so that no run is wasted on it. `grammar` and its `terms` must outlive this
  /// object. The grammar of a run on a workload has no non-terminals.
  ///
  /// Each call of `new_rewriter` must return a factory for the run's rewriter that shares no
  /// process with any other factory. Several threads may call `new_rewriter` at once.
  Recorder(const std::string& path, const Grammar& grammar, const TermStore& terms,
           std::function<RewriterFactory()> new_rewriter);

  /// Adds the accepted rules to `known`, unless they are refuted. Sets `options.is_hidden`, so that
  /// the run does not report a rule that is accepted, rejected or refuted.
  void apply_decisions(RuleSet& known, DiscoveryOptions& options);

  /// What `store` has done.
  struct Outcome {
    AddedRun run;
    StatusChanges changes;
    /// The limit or interrupt, if any, that kept the rules of earlier runs from being tried again.
    std::optional<StopReason> stopped;
    /// Any other exception that did so, such as from a broken rewriter. The caller rethrows it.
    std::exception_ptr failure;
    /// The lock of `Budget::defer_cut_off`. A cut-off would store the run a second time, so the
    /// caller holds the lock until it has told the watchdog that the run is stored.
    std::unique_lock<std::recursive_mutex> deferred{};
  };
  /// A run that is to be stored.
  struct Run {
    /// `store` fills in `complete` and `sizes` from the report.
    RunDescription facts;
    /// The term store that holds the report's rules.
    const TermStore& terms;
    const Report& report;
    /// Why the command was stopped, which may have happened after the report was complete. If a
    /// reason is given, the rules of earlier runs are not tried again.
    std::optional<StopReason> stopped;
  };
  /// Tries the rules of earlier runs again, and then stores the run and the new evidence in one
  /// transaction. If the trying is stopped or fails, the run is still stored, and the Outcome says
  /// why. Throws DatabaseError, and then nothing is stored.
  Outcome store(Run run, const DiscoveryOptions& options, const Budget& budget, Progress& progress);

 private:
  Database database_;
  const Grammar& grammar_;
  const TermStore& terms_;
  /// A copy of `terms_` from before the run, which is small and so quick to copy again.
  const TermStore terms_before_run_;
  std::function<RewriterFactory()> new_rewriter_;
  /// Whether the rewriter's answers are independent of what it was asked before.
  bool is_stateless_;
};

}  // namespace rulesmith::db
