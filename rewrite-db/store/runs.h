#pragma once

#include "rewrite-db/store/journal.h"

// Stores and reads the runs of the enumerator. A rule is stored once, however many runs report it.
// That one run reported one rule is a *sighting*, and is a row of the table `sightings`.

namespace rulesmith::db {

/// A run's cumulative counts at the end of one size.
struct SizeCounts {
  int64_t size = 0;
  std::string terms;  // In decimal, since the count can exceed 64 bits.
  int64_t classes = 0;
  int64_t rules = 0;
  std::optional<int64_t> normal_forms;
};

/// The part of a run's record that the caller of `add_run` provides.
struct RunDescription {
  std::string grammar;       // The name of the grammar's file.
  std::string grammar_text;  // The SyGuS text that was enumerated.
  std::string options;       // A JSON object.
  bool complete = true;      // False if a limit or an interrupt stopped the run.
  std::vector<SizeCounts> sizes{};
  /// Stored as `kDiagonalMark` after the version, which every release takes to set shards apart.
  bool is_diagonal_shard = false;
};
/// Each way to share the terms out on the diagonal needs a mark of its own, which begins with `+`.
/// Files may also have "+diagonal", of shards that did not place heavy keys apart.
constexpr std::string_view kDiagonalMark = "+diagonal2";

/// A run as it is read back, with what the database has added to its description.
struct StoredRun : RunDescription {
  int64_t number = 0;  // Identifies the run in this file only.
  Time time = 0;
  std::string author;
  std::string version;  // The version of Rulesmith that stored the run.
  int64_t rules = 0;    // How many distinct rules the run reported.
  /// How many stored rules the run found to be implemented, regressed and refuted.
  int64_t implemented = 0;
  int64_t regressed = 0;
  int64_t refuted = 0;
};

/// A rule as a run reports it. The fields are the columns of the table `rules`.
struct FoundRule {
  std::string id;
  Signature signature;
  std::string lhs;
  std::string rhs;
  std::string condition;  // Empty if the rule has none.
  /// The direction of `lhs -> rhs`: true if the id is the hash of (rhs, lhs). Two runs can find one
  /// rule with its sides swapped, and this value tells the two apart in every file.
  bool found_as;
  int64_t size;
  /// How much a term must meet to match, and how many symbols the rule removes. review/measures.h
  /// defines both.
  int64_t demands;
  int64_t reduction;
  std::string_view status;  // kProved or kTested.
  /// What the rule does at other bit-vector widths, as a JSON object. Empty if that is unknown.
  std::string widths;
  Saving saving{};
};

struct AddedRun {
  int64_t number;    // The number of the new run.
  size_t new_rules;  // How many of its rules the database did not have.
};

/// Adds a run, its rules and their sightings, in the transaction of `journal`. The journal's later
/// events are attributed to the new run. A rule that is stored already keeps its review, but may
/// change from `tested` to `proved`, and may get new `widths` and a new `saving`. It keeps its
/// text, unless the other direction saves and no reviewer has chosen one.
AddedRun add_run(Database& database, Journal& journal, const RunDescription& run,
                 std::span<const FoundRule> rules);

/// Takes back that `run` reported the `rules` with these numbers. Returns how many it had reported.
size_t remove_sightings(Database& database, int64_t run, std::span<const int64_t> rules);
/// Stores the number of the rules of `run`, also in the counts of its last size.
void set_rule_count(Database& database, int64_t run, size_t count);

/// All runs, in the order of their numbers.
std::vector<StoredRun> read_runs(Database& database);
/// Throws Refusal unless there is such a run.
void require_run(Database& database, int64_t number);

}  // namespace rulesmith::db
