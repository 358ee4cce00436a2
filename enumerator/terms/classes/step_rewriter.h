#pragma once

#include "enumerator/terms/classes/bank.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// Rewrites entries on all threads. Each has a store and a rewriter of its own, and throws its
/// terms away as it goes.
class StepRewriter {
 public:
  /// Some entries, as they are and as they are rewritten. The terms last only for the call.
  struct Batch {
    TermStore& terms;
    Entries entries;
    Terms given;
    Terms normal;
  };
  using Sink = absl::FunctionRef<void(const Batch&)>;

  StepRewriter(const Bank& bank, TermStore terms, RewriterFactory make_rewriter, Workers& workers);

  const Rewriter::Traits& traits() const { return traits_; }
  void rewrite(Entries entries, Sink sink);
  /// Those of the step that are `wanted`. That is `work` of the run's progress.
  void rewrite(const Step& step, double work, absl::FunctionRef<bool(EntryId)> wanted, Sink sink);

 private:
  struct alignas(64) Worker {
    TermStore terms;
    std::unique_ptr<Rewriter> rewriter;
    absl::flat_hash_map<EntryId, TermId> parts;
  };

  void rewrite_batch(Entries entries, unsigned worker, Sink sink);

  const Bank& bank_;
  TermStore original_terms_;
  RewriterFactory make_rewriter_;
  Rewriter::Traits traits_;
  Workers& workers_;
  std::vector<Worker> scratch_;
};

}  // namespace rulesmith
