#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "solver/term/rewrite_rule.h"

namespace rulesmith {

/// One step that a rewriter has taken, at the root of `before`.
struct RewriteStep {
  /// `file:line: name` for a pattern rule, and otherwise the name alone.
  std::string label() const { return rule != nullptr ? rule->label() : std::string(name); }

  const TermStore& terms;
  std::string_view name;
  /// Null for a step that is written in C++.
  const RewriteRule* rule;
  TermId before;
  TermId after;
  /// How many other steps were in progress. A step may take others to build its result or to decide
  /// its condition, and those are deeper.
  uint32_t depth = 0;
};

/// Is told of steps. A step comes after the deeper steps that it took, and before the steps that
/// rewrite its result. So if a result is wrong, the first wrong step is the one at fault.
using Tracer = std::function<void(const RewriteStep&)>;

}  // namespace rulesmith
