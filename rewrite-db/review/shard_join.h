#pragma once

#include <string>

#include "enumerator/runtime/workers.h"
#include "rewrite-db/store/shards.h"

namespace rulesmith::db {

struct JoinedShards {
  int64_t run;
  /// The distinct rules of the shards, and those that the filters have left.
  size_t found;
  size_t kept;
};

/// Makes one run of the shards of `job`, which has them all. A shard's filters saw only its own
/// rules of the last size, so those are filtered again. Throws Stopped, and then nothing has
/// changed.
JoinedShards join_shards(Database& database, const ShardedJob& job, const std::string& author,
                         Workers& workers);

}  // namespace rulesmith::db
