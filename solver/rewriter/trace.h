#pragma once

#include <functional>

#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// One step of a rewriter, at the root of `before`.
struct RewriteStep {
  const TermStore& terms;
  /// Null for a step to a normal form, which is written in C++.
  const RewriteRule* rule;
  TermId before;
  TermId after;
};

/// Hears of a rule before its result is rewritten further, and of a normal form after all the steps
/// that it took. So the first wrong step that it hears of is the one at fault.
using Tracer = std::function<void(const RewriteStep&)>;

}  // namespace rulesmith
