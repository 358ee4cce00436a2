#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "enumerator/discover/report/report.h"
#include "enumerator/improve/workload/workload.h"
#include "enumerator/runtime/workers.h"
#include "solver/rewriter/engine/rule_set.h"

namespace rulesmith::improve {

struct Scores {
  std::vector<Score> by_rule;
  std::vector<std::string> warnings;
};

/// What each rule would do to the workload. The `line` of a rule is its number, below `count`.
///
/// With a rewriter, a file counts for a rule only if the rewriter's result gets smaller, and if the
/// rule has a match there that no better rule has. So instances and reorderings of a rule score
/// nothing. Of two rules that tie, the one with the lower number is the better.
///
/// Throws InputError, Stopped and RewriterFailure.
Scores score_on(const Workload& workload, const RuleSet& rules, size_t count, Workers& workers);

}  // namespace rulesmith::improve
