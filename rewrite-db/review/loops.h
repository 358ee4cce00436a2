#pragma once

#include <absl/container/flat_hash_set.h>

#include "rewrite-db/store/rules.h"

namespace rulesmith::db {

/// Rewrites instances of left sides with all of `rules`, as `--rules` would, and describes the
/// loops in which a rule with one of the `fresh` ids has a part. That finds most loops; nothing
/// finds all.
std::vector<std::string> loop_warnings(std::vector<StoredRule> rules,
                                       const absl::flat_hash_set<std::string>& fresh);

}  // namespace rulesmith::db
