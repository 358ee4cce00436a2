#pragma once

#include <functional>
#include <memory>
#include <span>

#include "solver/rewriter/groups.h"
#include "solver/rewriter/trace/step_reporter.h"

namespace rulesmith {

class KnownNormalForms;

/// Maps each term of one store to an equal term, its normal form. The result depends only on the
/// term's syntax: not on its id, nor on what was rewritten before.
class Rewriter {
 public:
  /// What a caller may assume. The defaults describe the built-in rewriters.
  struct Traits {
    /// Whether a term's normal form depends only on those of its arguments.
    bool is_bottom_up = true;
    /// Whether a term's normal form is the same whatever was rewritten before it.
    bool is_stateless = true;
    /// Whether each result may be taken to equal its term. A rewriter under test may be wrong, and
    /// may refuse a term.
    bool is_trusted = true;
    /// Whether a term keeps its normal form when the two operands at its root change places, for
    /// each operator that `is_symmetric`.
    bool ignores_operand_order = false;
    /// Whether `report_to` and `explain` tell of every step.
    bool can_trace = true;
    /// Whether each call has a high fixed cost, so that terms should go to `rewrite_all` together.
    bool wants_batches = false;
    /// Whether it takes too long to be asked at each step of a search.
    bool is_slow = false;
    /// A rough time for a small term.
    double nanoseconds = 300;

    /// For someone else's rewriter, of which nothing is known but its speed.
    static constexpr Traits of_black_box(double nanoseconds) {
      return {.is_bottom_up = false,
              .is_stateless = false,
              .is_trusted = false,
              .can_trace = false,
              .wants_batches = true,
              .is_slow = true,
              .nanoseconds = nanoseconds};
    }
  };

  Rewriter() = default;
  Rewriter(const Rewriter&) = delete;
  Rewriter& operator=(const Rewriter&) = delete;
  virtual ~Rewriter() = default;

  virtual TermId rewrite(TermId term) = 0;
  /// Replaces each of `batch` by its normal form.
  virtual void rewrite_all(std::span<TermId> batch) {
    for (TermId& term : batch) term = rewrite(term);
  }
  virtual Traits traits() const { return {}; }

  /// From now on, reports each step as it is taken, also those that lead to nothing. A term whose
  /// normal form the rewriter remembers takes no steps.
  virtual void report_to(const StepListeners& /*listeners*/) {}
  /// Reports just the steps from `term` to its normal form, whatever was rewritten before. Those
  /// of depth 0 are all that the result needs. A subterm that occurs twice has its steps once.
  virtual void explain(TermId /*term*/, const Tracer& /*tracer*/) {}

  /// Lets the rewriter use `known`, which must outlive it. All that share the cache must come from
  /// one factory, and have copies of one store with no further variables or functions.
  virtual void share(KnownNormalForms& /*known*/) {}
};

/// Each thread has a store of its own, and so needs a rewriter of its own.
using RewriterFactory = std::function<std::unique_ptr<Rewriter>(TermStore&)>;

/// Leaves every term as it is.
std::unique_ptr<Rewriter> make_none_rewriter(TermStore& terms);

/// What any solver does: unfolds definitions, folds constants, flattens and sorts associative and
/// commutative operators, applies identities, and brings sums to a linear normal form.
std::unique_ptr<Rewriter> make_std_rewriter(TermStore& terms);

/// `std`, and on top of it all the groups of steps, or some of them.
std::unique_ptr<Rewriter> make_ext_rewriter(TermStore& terms);
RewriterFactory ext_rewriter_with(Groups groups);

/// The rewriters of `base`, which add their steps to `counts`.
RewriterFactory with_counts(RewriterFactory base, std::shared_ptr<StepCounts> counts);
/// The rewriters of `base`, which explain to `tracer` each term that they rewrite.
RewriterFactory with_explanations(RewriterFactory base, Tracer tracer);

}  // namespace rulesmith
