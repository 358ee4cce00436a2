#pragma once

#include <functional>
#include <memory>

#include "solver/rewriter/groups.h"
#include "solver/rewriter/trace.h"

namespace rulesmith {

/// Maps each term of one store to an equal term, its normal form. The result depends only on the
/// term's syntax: not on its id, nor on what was rewritten before.
class Rewriter {
 public:
  struct Traits {
    /// Whether a term's normal form depends only on those of its arguments.
    bool is_bottom_up = true;
    /// Whether it is another process, which should get its terms in batches.
    bool is_remote = false;
    /// A rough time for a small term.
    double nanoseconds = 300;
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
  /// Reports the steps from now on, if this rewriter can. A term that it has met takes none.
  virtual void trace_with(const Tracer& /*tracer*/) {}
  virtual Traits traits() const { return {}; }
};

/// Each thread has a store of its own, and so needs a rewriter of its own.
using RewriterFactory = std::function<std::unique_ptr<Rewriter>(TermStore&)>;

/// Leaves every term as it is.
std::unique_ptr<Rewriter> make_none_rewriter(TermStore& terms);

/// What any solver does: unfolds definitions, folds constants, flattens and sorts associative and
/// commutative operators, applies identities, and brings sums to a linear normal form.
std::unique_ptr<Rewriter> make_std_rewriter(TermStore& terms);

/// `std`, and on top of it all the groups of normal forms and rules, or some of them.
std::unique_ptr<Rewriter> make_ext_rewriter(TermStore& terms);
RewriterFactory ext_rewriter_with(Groups groups);

}  // namespace rulesmith
