#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "enumerator/runtime/workers.h"
#include "rewrite-db/store/shards.h"

// Joins the runs of a job's shards into one run.

namespace rulesmith::db {

struct JoinedShards {
  int64_t run;   // The number of the new run.
  size_t found;  // How many distinct rules the shards reported, not counting refuted rules.
  size_t kept;   // How many of these rules passed the filters.
};

/// Replaces the runs of `job`, all of whose shards must have finished, by one run. The filters of a
/// shard saw only that shard's rules of the last size, so the rules of that size are filtered again
/// together. Throws Stopped, or Refusal if another process has joined the shards in the meantime.
/// The database has then not changed.
JoinedShards join_shards(Database& database, const ShardedJob& job, const std::string& author,
                         Workers& workers);

}  // namespace rulesmith::db
