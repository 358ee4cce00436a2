#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "enumerator/improve/improving.h"
#include "enumerator/improve/workload/workload.h"

namespace rulesmith {

/// The solver's budget for a rule from a workload. Many that come to it are false only at rare
/// points, which are costly to find, and no such rule is listed.
constexpr uint64_t kDefaultStepsInWorkload = 200'000;

/// The number of fragments grows exponentially with their size.
constexpr Size kLargestFragment = 8;

struct MinedRules {
  /// Unless the run was stopped or a warning says otherwise, each rule has a score, and makes the
  /// rewriter's result smaller in some file.
  Report report;
  /// How many distinct fragments the files have, unless the run was stopped before all were read.
  std::optional<size_t> fragments;
  /// For how many of them a cheaper equal was sought.
  size_t looked_up = 0;
  std::vector<std::string> warnings;
};

/// As `find_improvements`, for the small subterms that the rewriter leaves in `workload`. The
/// `max_size` of the options is theirs. `terms` must be empty. Throws InputError and
/// RewriterFailure.
MinedRules mine_workload(const Workload& workload, TermStore& terms,
                         const ImprovingOptions& options, const Budget& budget = Budget(),
                         const ListObserver& observer = {});

}  // namespace rulesmith
