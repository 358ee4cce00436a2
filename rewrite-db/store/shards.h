#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "rewrite-db/store/database.h"

// Finds the runs that are shards of one job (`rewrite-enum --shard I/N`), and deletes them once
// review/shard_join.h has joined them into a single run.

namespace rulesmith::db {

/// The runs with `--shard` that agree in their grammar, their version of Rulesmith, their number of
/// shards, and all flags but the limits.
struct ShardedJob {
  std::string grammar;
  std::string options;  // A JSON object, without the shard and the limits.
  uint32_t count = 0;   // The number of shards.
  /// Maps the index of each shard that has finished to the number of its latest complete run.
  std::map<uint32_t, int64_t> finished{};
  /// Whether the finished shards chose their terms on the diagonal. Shards that chose them
  /// otherwise than the latest one have other terms, and do not count as finished.
  bool is_diagonal = false;
  /// All runs of the job, including repeated and stopped runs.
  std::vector<int64_t> runs{};

  /// The indices of the shards that have no complete run.
  std::vector<uint32_t> missing() const;
};

/// The jobs whose shards have not been joined yet.
std::vector<ShardedJob> read_sharded_jobs(Database& database);

/// Of the rules of this `size` that the finished shards of `job` have reported, the share that has
/// a literal on its left side.
double share_with_literals(Database& database, const ShardedJob& job, int64_t size);

/// Gives the run `joined` a sighting of each rule that a finished shard of `job` has reported,
/// unless the rule is refuted. Returns the number of these rules.
size_t inherit_sightings(Database& database, const ShardedJob& job, int64_t joined);

/// Records that the run `joined` replaces the runs of `job`, and deletes those runs.
void retire_shards(Database& database, const ShardedJob& job, int64_t joined);

/// Deletes from `schema` ("main" or "other") the runs that `main.joined_shards` lists, and the
/// rules that only those runs reported and that have no history. The events of a deleted run are
/// attributed to the run that replaced it.
void purge_joined_shards(Database& database, std::string_view schema);

}  // namespace rulesmith::db
