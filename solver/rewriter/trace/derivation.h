#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "solver/rewriter/trace/trace.h"

namespace rulesmith {

/// Picks out of all the steps that a rewriter took those that lead from a term to its normal form.
///
/// Most steps are not on that path: they decide conditions, or belong to attempts that failed. Nor
/// does the order tell, since a rewriter remembers its results, and may have rewritten a term on
/// the side before the path reached it. So the rewriter says which steps it took for which term,
/// and the path is read off afterwards.
class Derivation {
 public:
  explicit Derivation(const TermStore& terms) : terms_(terms) {}

  /// A tracer that records steps here. It must not outlive this object.
  Tracer recorder();
  /// How many steps have been recorded.
  size_t size() const { return steps_.size(); }

  /// Says that of the deeper steps before the next one, only those from number `first` up to `end`
  /// were taken inside it. The others belong to attempts that failed, or tested its result.
  void limit_inner_steps(size_t first, size_t end);

  /// Says that `term`, once its arguments were rewritten, became `next` by the steps of this
  /// `depth` from number `first` on.
  void link(TermId term, TermId next, size_t first, uint32_t depth);

  /// Reports the path from `root`. Its steps have depth 0. Before each one come, at depth 1, the
  /// deeper steps that built its result, except those that only sort operands.
  void replay(TermId root, const Tracer& tracer) const;

 private:
  /// The steps from number `first` up to `end`.
  struct Range {
    size_t first;
    size_t end;
  };
  struct Link {
    TermId next;
    Range steps;
    uint32_t depth;
  };

  void replay_link(const Link& link, const Tracer& tracer) const;
  std::vector<RewriteStep> steps_that_built(TermId result,
                                            std::span<const RewriteStep> steps) const;

  const TermStore& terms_;
  std::vector<RewriteStep> steps_;
  absl::flat_hash_map<TermId, Link> links_;
  absl::flat_hash_map<size_t, Range> inner_steps_;  // By the number of a step, where it is limited.
};

}  // namespace rulesmith
