#pragma once

#include <span>

#include "solver/rewriter/rewriter.h"
#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// Rewrites an instance of each rule's left side, so that most sets of rules that rewrite forever
/// are reported before a run and not in the middle of it. Throws RewriteLoop.
void look_for_loops(std::span<const RewriteRule> rules, const RewriterFactory& make_rewriter);

}  // namespace rulesmith
