#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "enumerator/discover/report/report.h"
#include "enumerator/prove/saturation/saturation.h"

namespace rulesmith {

/// Explains why `goal` follows from `rules` and the rewriter: returns the steps from one side to
/// the other, if a bounded search finds them. Each step replaces one subterm. Its reason is
/// an index into `rules`, or one that is no rule. Rules with conditions need an `assumption`.
/// Throws Stopped.
std::optional<std::vector<ChainLink>> explain(TermStore& terms, Equation goal,
                                              std::span<const Rule> rules, Rewriter& rewriter,
                                              const Budget& budget,
                                              Assumption* assumption = nullptr);

/// Prints `start`, and then a line for each step of `chain` with its reason as a comment.
std::string chain_text(const TermStore& terms, TermId start, std::span<const ChainLink> chain,
                       std::span<const Rule> rules);

}  // namespace rulesmith
