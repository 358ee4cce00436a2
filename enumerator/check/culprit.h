#pragma once

#include <cstddef>
#include <string>

#include "enumerator/check/finding.h"
#include "solver/eval/evaluator.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

/// The step of a rewriter that changes the meaning of a term.
struct Culprit {
  /// Empty if the step is not known.
  std::string name{};
  /// Where the step is written, if it is a pattern rule.
  std::string file{};
  size_t line = 0;

  bool is_known() const { return !name.empty(); }
  /// If the step is a pattern rule, makes `finding` name that rule and its place.
  void blame_rule(Finding& finding) const;

  friend bool operator==(const Culprit&, const Culprit&) = default;
};

/// Rewrites `term`, and returns the first step that changes a value under `assignment`. `rewriter`
/// must be able to trace, and must be new, since a term that it remembers takes no steps.
Culprit find_culprit(TermStore& terms, Rewriter& rewriter, TermId term,
                     const Assignment& assignment);

}  // namespace rulesmith
