#pragma once

#include <memory>
#include <vector>

#include "enumerator/terms/classes/bank.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// Rewrites entries on all threads. Each thread has a term store and a rewriter of its own, and
/// discards its terms from time to time.
class StepRewriter {
 public:
  /// Some entries, with their terms before and after rewriting. The terms are valid only during the
  /// call of the sink, which may run on several threads at once.
  struct Batch {
    TermStore& terms;
    Entries entries;
    Terms given;
    Terms normal;
  };
  using Sink = absl::FunctionRef<void(const Batch&)>;

  StepRewriter(const Bank& bank, TermStore terms, RewriterFactory make_rewriter, Workers& workers);

  const Rewriter::Traits& traits() const { return traits_; }
  /// Rewrites `entries`, and gives them to `sink` in batches, in no fixed order.
  void rewrite(Entries entries, Sink sink);
  /// Does the same for the entries of `step` that are `wanted`, and reports `work` as progress.
  void rewrite(const Step& step, double work, absl::FunctionRef<bool(EntryId)> wanted, Sink sink);

 private:
  struct alignas(64) Worker {
    TermStore terms;
    std::unique_ptr<Rewriter> rewriter;
    absl::flat_hash_map<EntryId, TermId> operands;  // The cache for Bank::term.
  };

  void rewrite_in_large_batches(Entries entries, double work, Sink sink);
  void rewrite_batch(Entries entries, unsigned worker, Sink sink);

  const Bank& bank_;
  TermStore original_terms_;
  RewriterFactory make_rewriter_;
  Rewriter::Traits traits_;
  Workers& workers_;
  std::vector<Worker> scratch_;
};

}  // namespace rulesmith
