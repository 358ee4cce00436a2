#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "solver/term/term_store.h"

namespace rulesmith {

/// Maps each term of one store to an equal term, its normal form. The result depends only on the
/// term's syntax: not on its id, nor on what was rewritten before.
class Rewriter {
 public:
  Rewriter() = default;
  Rewriter(const Rewriter&) = delete;
  Rewriter& operator=(const Rewriter&) = delete;
  virtual ~Rewriter() = default;

  virtual TermId rewrite(TermId term) = 0;
};

/// Each thread has a store of its own, and so needs a rewriter of its own.
using RewriterFactory = std::function<std::unique_ptr<Rewriter>(TermStore&)>;

/// Leaves every term as it is.
std::unique_ptr<Rewriter> make_none_rewriter(TermStore& terms);

/// What any solver does: unfolds definitions, folds constants, flattens and sorts associative and
/// commutative operators, applies identities, and brings sums to a linear normal form.
std::unique_ptr<Rewriter> make_std_rewriter(TermStore& terms);

}  // namespace rulesmith
