#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "enumerator/terms/classes/bank.h"
#include "solver/rewriter/known_normal_forms.h"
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

  /// What the rewriter is given for an entry.
  enum class Input : uint8_t {
    WholeTerm,
    /// The entry's operator on the normal forms of its arguments, if that is sure to have the same
    /// result. This takes one step where the whole term takes several.
    Shortest,
  };

  StepRewriter(const Bank& bank, TermStore terms, RewriterFactory make_rewriter, Workers& workers,
               Input input = Input::WholeTerm);

  const Rewriter::Traits& traits() const { return traits_; }
  /// Rewrites `entries`, and gives them to `sink` in batches, in no fixed order.
  void rewrite(Entries entries, Sink sink);
  /// Does the same for the entries of `step` that are `wanted`, and reports `work` as progress.
  void rewrite(const Step& step, double work, absl::FunctionRef<bool(EntryId)> wanted, Sink sink);
  /// Frees the memory of what has been learned about terms.
  void forget() { known_normal_forms_ = KnownNormalForms(); }

 private:
  struct alignas(64) Worker {
    TermStore terms;
    std::unique_ptr<Rewriter> rewriter;
    absl::flat_hash_map<EntryId, TermId> operands;  // Their terms, or their normal forms.
  };

  TermId on_normal_forms(EntryId entry, Worker& worker) const;
  void rewrite_in_large_batches(Entries entries, double work, Sink sink);
  void rewrite_batch(Entries entries, unsigned worker, Sink sink);

  const Bank& bank_;
  TermStore original_terms_;
  RewriterFactory make_rewriter_;
  Rewriter::Traits traits_;
  bool starts_from_normal_forms_;
  Workers& workers_;
  KnownNormalForms known_normal_forms_;  // Used only with `starts_from_normal_forms_`.
  std::vector<Worker> scratch_;
};

}  // namespace rulesmith
