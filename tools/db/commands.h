#pragma once

#include "enumerator/run/run_config.h"
#include "rewrite-db/page/server.h"
#include "rewrite-db/report/export.h"
#include "rewrite-db/review/decisions.h"
#include "rewrite-db/review/ranking.h"
#include "tools/common/exit.h"
#include "tools/common/output_file.h"

// The commands of rewrite-db. Each takes the arguments that tools/rewrite_db.cpp declares for it.

namespace rulesmith::db {

/// The flags of all subcommands. A subcommand reads only the flags that it has declared.
struct Arguments {
  std::string database = "rules.db";
  std::string author = default_author();
  std::vector<std::string> ids;        // Ids of rules, or prefixes of ids.
  std::vector<std::string> files;      // SMT-LIB files for `rank`, or databases for `merge`.
  std::vector<int64_t> runs = {0, 0};  // The two runs that `diff` compares.
  RuleFilter filter;
  Order order = Order::Found;
  size_t limit = SIZE_MAX;  // The most rules to print.
  std::string json;         // The file for `--json`, or empty.
  std::string html;         // The file for `--html`, or empty.
  bool only_ids = false;
  bool flip = false;
  std::optional<std::string> note;
  std::string format{export_formats().front()};
  std::optional<Sort> sort;
  std::optional<uint16_t> port;
  bool any_width = false;
  /// The values of `--steps`, `--jobs`, `--time-limit` and `--memory-limit`.
  RunConfig config;

  /// Opens the database, which must exist. Throws DatabaseError.
  Database open() const { return {database, Database::IfMissing::Fail}; }
  /// The output file `name`, or nothing if `name` is empty. Throws OutputError if that file cannot
  /// be written, or is the database or one of `files`.
  std::optional<OutputFile> output(const std::string& name) const;
};

// The subcommands that only read the database, in browse.cpp.

ExitCode list_command(const Arguments& arguments);
ExitCode show_command(const Arguments& arguments);
ExitCode export_command(const Arguments& arguments);
ExitCode report_command(const Arguments& arguments);
ExitCode runs_command(const Arguments& arguments);
ExitCode diff_command(const Arguments& arguments);

// The subcommands that may change the database, in review.cpp.

/// Gives the rules in `ids` the state `state`, either all of them or none.
ExitCode decide_command(const Arguments& arguments, State state);
/// Serves the review page until an interrupt.
ExitCode serve_command(const Arguments& arguments);
/// Prints the rules that are not refuted, the best first. With `files`, it first scores all rules
/// on the files and stores the scores.
ExitCode rank_command(const Arguments& arguments);
/// Tries to prove or refute the rules that are only tested. Returns kFaultFound if it refutes any,
/// unless it was interrupted.
ExitCode prove_command(const Arguments& arguments);
/// Merges each of `files` into the database, and then joins the shards of each complete job.
/// Returns kLimitReached if a shard is missing, provided that `files` is empty or has shards.
ExitCode merge_command(const Arguments& arguments);

/// Writes `json()` to the file of `--json`, if that flag was given, and `text()` to standard
/// output. With `--json -`, the JSON replaces the text.
void deliver(const Arguments& arguments, absl::FunctionRef<std::string()> text,
             absl::FunctionRef<std::string()> json);

}  // namespace rulesmith::db
