#pragma once

#include "rewrite-db/store/journal.h"

namespace rulesmith::db {

/// The totals of a run once a size was done.
struct SizeCounts {
  int64_t size = 0;
  std::string terms;  // In decimal.
  int64_t classes = 0;
  int64_t rules = 0;
  std::optional<int64_t> normal_forms;
};

/// What whoever makes a run says of it.
struct RunDescription {
  std::string grammar;
  std::string grammar_text;
  std::string options;  // A JSON object.
  bool complete = true;
  std::vector<SizeCounts> sizes{};
};

struct StoredRun : RunDescription {
  int64_t number = 0;
  Time time = 0;
  std::string author;
  std::string version;
  /// How many rules it reported, and how many it found to be each of the others.
  int64_t rules = 0;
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
  bool found_as;
  int64_t size;
  int64_t demands;
  int64_t reduction;
  std::string_view status;
  std::string widths;  // Empty if there are none.
};

struct AddedRun {
  int64_t number;
  size_t new_rules;
};

/// Adds a run as part of `journal`, whose later events are then put down to it. A rule that is
/// there already keeps its text and its review.
AddedRun add_run(Database& database, Journal& journal, const RunDescription& run,
                 std::span<const FoundRule> rules);

/// Has a run without rules report these, which are stored already.
void add_sightings(Database& database, int64_t run, std::span<const StoredRule> rules);

/// By number.
std::vector<StoredRun> read_runs(Database& database);
/// Throws Refusal unless there is such a run.
void require_run(Database& database, int64_t number);

}  // namespace rulesmith::db
