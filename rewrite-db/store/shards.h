#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "rewrite-db/store/database.h"

namespace rulesmith::db {

/// The runs with `--shard` that have one grammar, one number of shards, and the same flags.
struct ShardedJob {
  std::string grammar;
  std::string options;  // A JSON object, without the shard and the limits.
  uint32_t count = 0;
  /// For each shard that has finished, its latest run.
  std::map<uint32_t, int64_t> finished{};
  /// With the repeated and the stopped ones.
  std::vector<int64_t> runs{};

  std::vector<uint32_t> missing() const;
};

std::vector<ShardedJob> read_sharded_jobs(Database& database);

/// Puts the run `joined` in the place of those of `job`.
void retire_shards(Database& database, const ShardedJob& job, int64_t joined);

/// Deletes from `schema` the runs that either file has joined, and the rules that only those
/// reported and that have no history.
void purge_joined_shards(Database& database, std::string_view schema);

}  // namespace rulesmith::db
