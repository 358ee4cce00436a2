#pragma once

#include <string>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "rewrite-db/store/rules.h"

// Warns a reviewer when the accepted rules do not terminate.

namespace rulesmith::db {

/// Rewrites instances of left sides with all of `rules`, as `--rules` would, and returns a warning
/// for each loop found that involves a rule whose id is in `newly_accepted`. Termination is
/// undecidable, so no test finds all loops. To stay quick, this one also limits how many left sides
/// it tries, and stops after a few loops.
std::vector<std::string> loop_warnings(std::vector<StoredRule> rules,
                                       const absl::flat_hash_set<std::string>& newly_accepted);

}  // namespace rulesmith::db
