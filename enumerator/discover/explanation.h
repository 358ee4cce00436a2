#pragma once

#include "enumerator/discover/report/report.h"
#include "enumerator/prove/saturation/saturation.h"

namespace rulesmith {

/// The steps from one side of `goal` to the other, if a bounded search finds them. Each replaces
/// one subterm, by the rewriter or by the rule at the place in `rules` that its reason gives.
/// Throws Stopped.
std::optional<std::vector<ChainLink>> explain(TermStore& terms, Equation goal,
                                              std::span<const Rule> rules, Rewriter& rewriter,
                                              const Budget& budget);

/// The first term, and then a line for each step with its reason as a comment.
std::string chain_text(const TermStore& terms, TermId start, std::span<const ChainLink> chain,
                       std::span<const Rule> rules);

}  // namespace rulesmith
