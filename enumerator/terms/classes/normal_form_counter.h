#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "enumerator/terms/classes/step_rewriter.h"

namespace rulesmith {

/// Counts the distinct results of rewriting all start terms: the n of the redundancy (n - classes)
/// / n in Nötzli et al. (SAT 2019), section 5.2. Normal forms are told apart by 64-bit hashes.
///
/// If the rewriter works from the leaves up, one term of each normal form is enough to build larger
/// ones from. Any other rewriter is given every term.
class NormalFormCounter {
 public:
  NormalFormCounter(const Grammar& grammar, const TermStore& terms, RewriterFactory make_rewriter,
                    Workers& workers)
      : workers_(workers),
        bank_(grammar),
        rewriter_(bank_, terms, std::move(make_rewriter), workers),
        firsts_(grammar.symbols.size()) {}

  /// The estimated time to grow all of `goals`, in nanoseconds.
  double expected_work(std::span<const Goal> goals) const;
  /// Builds and rewrites the terms of `goal`. Goals must come in the order of `goals_for`.
  void grow(Goal goal);
  size_t count() const { return firsts_[kStart].size(); }

 private:
  Workers& workers_;
  Bank bank_;
  StepRewriter rewriter_;
  /// For each symbol, the first entry with each normal form, by the hash of that form.
  std::vector<absl::flat_hash_map<uint64_t, EntryId>> firsts_;
};

}  // namespace rulesmith
