#pragma once

#include <memory>
#include <string>
#include <vector>

#include "enumerator/improve/workload/workload.h"
#include "enumerator/run/run_config.h"
#include "enumerator/runtime/budget.h"
#include "solver/rewriter/engine/rule_set.h"

namespace rulesmith {

/// `names`, with each folder replaced by the `.smt2` and `.ll` files anywhere below it, and each
/// file just once. Throws UsageError if a folder has none.
std::vector<std::string> workload_files(const std::vector<std::string>& names);

/// `files` under the chosen rewriter, with `rules` on top of it. `budget` must outlive the result.
/// Throws UsageError.
Workload workload_of(std::vector<std::string> files, const RewriterConfig& rewriter,
                     const std::shared_ptr<const RuleSet>& rules, const Budget& budget);

}  // namespace rulesmith
