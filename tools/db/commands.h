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

/// The flags of all subcommands. Each reads only those that it has declared.
struct Arguments {
  std::string database = "rules.db";
  std::string author = default_author();
  std::vector<std::string> ids;
  std::vector<std::string> files;
  std::vector<int64_t> runs = {0, 0};
  RuleFilter filter;
  Order order = Order::Found;
  size_t limit = SIZE_MAX;
  std::string json;
  std::string html;
  bool only_ids = false;
  bool flip = false;
  std::optional<std::string> note;
  std::string format{export_formats().front()};
  std::optional<Sort> sort;
  std::optional<uint16_t> port;
  bool any_width = false;
  /// For the subcommands that have `--steps`, `--jobs` or limits.
  RunConfig config;

  Database open() const { return {database, Database::IfMissing::Fail}; }
  /// None if `name` is empty. Throws OutputError if it is the database or another input.
  std::optional<OutputFile> output(const std::string& name) const;
};

// browse.cpp: those that change nothing
ExitCode list_command(const Arguments& arguments);
ExitCode show_command(const Arguments& arguments);
ExitCode export_command(const Arguments& arguments);
ExitCode report_command(const Arguments& arguments);
ExitCode runs_command(const Arguments& arguments);
ExitCode diff_command(const Arguments& arguments);

// review.cpp: those that do
ExitCode decide_command(const Arguments& arguments, State state);
ExitCode serve_command(const Arguments& arguments);
ExitCode rank_command(const Arguments& arguments);
ExitCode prove_command(const Arguments& arguments);
ExitCode merge_command(const Arguments& arguments);

/// Writes `text` to standard output and `json` to `--json`, unless that is standard output too.
void deliver(const Arguments& arguments, absl::FunctionRef<std::string()> text,
             absl::FunctionRef<std::string()> json);

}  // namespace rulesmith::db
