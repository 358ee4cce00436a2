#include "rewrite-db/store/shards.h"

#include <cassert>
#include <cstddef>
#include <ranges>
#include <utility>

#include <fmt/format.h>

namespace rulesmith::db {
namespace {

/// The numbers of the runs that will be joined, as a list in SQL.
std::string finished_runs(const ShardedJob& job) {
  return fmt::format("{}", fmt::join(std::views::values(job.finished), ", "));
}

}  // namespace

std::vector<uint32_t> ShardedJob::missing() const {
  std::vector<uint32_t> indices;
  for (uint32_t index = 0; index < count; ++index) {
    if (!finished.contains(index)) indices.push_back(index);
  }
  return indices;
}

std::vector<ShardedJob> read_sharded_jobs(Database& database) {
  // The option `shard` has the form "I/N". The first column numbers the jobs from 1, without gaps.
  Statement query(database, R"(
      WITH shards AS (
        SELECT *, json_remove(options, '$.shard', '$.time_limit', '$.memory_limit') AS common,
               CAST(shard AS INTEGER) AS shard_index,
               CAST(substr(shard, instr(shard, '/') + 1) AS INTEGER) AS total
        FROM (SELECT *, json_extract(options, '$.shard') AS shard,
                     instr(version || '+', '+') AS mark_start FROM runs)
        WHERE shard IS NOT NULL)
      SELECT dense_rank() OVER (ORDER BY grammar_text, substr(version, 1, mark_start - 1), common,
                                         total),
             number, grammar, common, shard_index, total, complete, substr(version, mark_start)
      FROM shards WHERE shard_index < total ORDER BY 1, time)");

  std::vector<ShardedJob> jobs;
  ShardedJob row;
  size_t job = 0;
  int64_t run = 0;
  uint32_t index = 0;
  bool is_complete = false;
  std::string mark;  // What follows the version, to say how the terms were shared out.
  std::string latest_mark;
  // The finished shards of the current job that have other marks than the latest one.
  std::map<std::string, std::map<uint32_t, int64_t>> finished_by_mark;
  while (query.next(job, run, row.grammar, row.options, index, row.count, is_complete, mark)) {
    if (job > jobs.size()) {
      jobs.push_back(row);
      finished_by_mark.clear();
    }
    assert(job == jobs.size());
    ShardedJob& current = jobs.back();
    current.runs.push_back(run);
    if (!is_complete) continue;
    if (mark != latest_mark) {
      finished_by_mark[latest_mark] = std::move(current.finished);
      current.finished = finished_by_mark[mark];
      latest_mark = mark;
    }
    current.is_diagonal = !mark.empty();
    current.finished[index] = run;
  }
  return jobs;
}

double share_with_literals(Database& database, const ShardedJob& job, int64_t size) {
  // A literal is a numeral, a string, a bit-vector or a truth value.
  Statement query(database, fmt::format(R"(
      SELECT count(*), count(*) FILTER (WHERE lhs GLOB '* [0-9"#]*' OR instr(lhs, ' true')
                                              OR instr(lhs, ' false'))
      FROM sightings CROSS JOIN rules ON number = rule WHERE run IN ({}) AND size = ?)",
                                        finished_runs(job)));
  int64_t all = 0;
  int64_t with_literals = 0;
  query.with(size).first(all, with_literals);
  return all == 0 ? 0 : static_cast<double>(with_literals) / static_cast<double>(all);
}

size_t inherit_sightings(Database& database, const ShardedJob& job, int64_t joined) {
  Statement(database, fmt::format(R"(
      INSERT INTO sightings SELECT rule, ? FROM sightings WHERE run IN ({})
        AND rule NOT IN (SELECT number FROM rules WHERE status = 'refuted') GROUP BY rule)",
                                  finished_runs(job)))
      .run(joined);
  return database.rows_changed();
}

void retire_shards(Database& database, const ShardedJob& job, int64_t joined) {
  Statement retire(database, R"(
      INSERT INTO joined_shards SELECT shard.uid, joined.uid FROM runs shard, runs joined
      WHERE shard.number = ? AND joined.number = ?)");
  for (const int64_t run : job.runs) retire.run(run, joined);
  purge_joined_shards(database, "main");
}

void purge_joined_shards(Database& database, std::string_view schema) {
  assert(schema == "main" || schema == "other");
  const std::string count =
      fmt::format("SELECT count(*) FROM {}.runs JOIN main.joined_shards USING (uid)", schema);
  if (database.query_integer(count) == 0) return;

  database.execute(fmt::format(R"(
      CREATE TEMP TABLE gone AS
        SELECT number, (SELECT number FROM {0}.runs WHERE uid = joined) AS replacement
        FROM {0}.runs JOIN main.joined_shards USING (uid);
      CREATE TEMP TABLE orphans AS
        SELECT rule FROM {0}.sightings
        GROUP BY rule HAVING min(run IN (SELECT number FROM gone))
        EXCEPT SELECT rule FROM {0}.events;
      UPDATE {0}.events SET run = replacement FROM gone WHERE run = gone.number;
      DELETE FROM {0}.sightings WHERE run IN (SELECT number FROM gone);
      DELETE FROM {0}.sizes WHERE run IN (SELECT number FROM gone);
      DELETE FROM {0}.runs WHERE number IN (SELECT number FROM gone);
      DELETE FROM {0}.scores WHERE rule IN orphans;
      DELETE FROM {0}.rules WHERE number IN orphans;
      DROP TABLE gone;
      DROP TABLE orphans)",
                               schema)
                       .c_str());
}

}  // namespace rulesmith::db
