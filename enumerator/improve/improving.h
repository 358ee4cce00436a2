#pragma once

#include <functional>

#include "enumerator/improve/options.h"

// `rewrite-enum --improving`: the rules that make a rewriter's own results cheaper, as a to-do list
// for its maintainer. The rest of this folder is in the namespace `improve`, but for the costs and
// the workloads.

namespace rulesmith {

/// Callbacks and counters for following a run while it goes on.
struct ListObserver {
  Progress* progress = nullptr;
  /// Gets the whole report whenever the list has changed. A later list replaces an earlier one.
  std::function<void(const Report&)> on_list{};
};

/// The list for the terms of `grammar`, best first. It does not depend on the number of threads. If
/// the budget ends the run, the report says so and has the list of the last size that was finished.
/// Throws RewriterFailure if the rewriter is broken.
Report find_improvements(const Grammar& grammar, TermStore& terms, const ImprovingOptions& options,
                         const Budget& budget = Budget(), const ListObserver& observer = {});

}  // namespace rulesmith
