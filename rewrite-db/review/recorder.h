#pragma once

#include <exception>

#include "rewrite-db/review/evidence.h"
#include "rewrite-db/store/runs.h"

namespace rulesmith::db {

/// The database's part in one run of the enumerator. It holds no lock while the run goes on.
class Recorder {
 public:
  /// Makes the file if there is none. `grammar` and its `terms` must outlive this. Throws
  /// DatabaseError, also if the file cannot be written, so that no run is wasted on it.
  /// `new_rewriter` gives the run's rewriter anew, sharing no process with any other. Several
  /// threads may call it at once.
  Recorder(const std::string& path, const Grammar& grammar, const TermStore& terms,
           std::function<RewriterFactory()> new_rewriter);

  /// Adds the accepted rules to `known`, and makes `options` hide those that are settled.
  void apply_decisions(RuleSet& known, DiscoveryOptions& options);

  struct Outcome {
    AddedRun run;
    StatusChanges changes;
    /// What kept the rules of earlier runs from being tried again: a limit, or a broken rewriter.
    std::optional<StopReason> stopped;
    std::exception_ptr failure;
    /// Keeps the run from being cut off, and so stored again, before the caller has noted this.
    std::unique_lock<std::recursive_mutex> deferred{};
  };
  /// A run, with the store that its rules are in.
  struct Run {
    RunDescription facts;
    const TermStore& terms;
    const Report& report;
    /// If it is set, even after the report was complete, no rule is tried again.
    std::optional<StopReason> stopped;
  };
  /// Stores the run, and what it shows of the rules of earlier ones, wholly or not at all.
  Outcome store(Run run, const DiscoveryOptions& options, const Budget& budget, Progress& progress);

 private:
  Database database_;
  const Grammar& grammar_;
  const TermStore& terms_;
  /// Without the terms of the run, and so quick to copy.
  const TermStore first_terms_;
  std::function<RewriterFactory()> new_rewriter_;
  bool is_stateless_;
};

}  // namespace rulesmith::db
