#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "rewrite-db/store/rules.h"

// Merges one database into another, such as the files of two reviewers or of a job's shards.

namespace rulesmith::db {

struct MergeResult {
  /// How many runs, rules and events were added.
  size_t runs = 0;
  size_t rules = 0;
  size_t events = 0;
  /// The ids of the rules that the two files have decided differently, each without knowing of the
  /// other's decision.
  std::vector<std::string> conflicts;
};

/// Adds to `database` the runs, rules, verdicts and events that only `other` has, in one
/// transaction. Of two decisions on a rule the later one wins, and the history keeps both. So
/// merging again changes nothing, and the order of merges does not affect any decision.
///
/// The ranking of `other` is not copied. The runs of shards that either file has joined are not
/// copied either, and are deleted from `database`.
MergeResult merge(Database& database, const Database& other);

}  // namespace rulesmith::db
