#pragma once

#include <cstddef>
#include <string>

#include "enumerator/improve/workload/mining.h"
#include "rewrite-db/review/recorder.h"
#include "tools/enum/run.h"

// What rewrite-enum says on standard error at the end of a run.

namespace rulesmith {

/// Says how much of a workload of so many `files` was looked at.
std::string describe_census(const MinedRules& mined, size_t files);

/// Prints the table of sizes, how far the rules are proved, and for `--improving` what to do first,
/// unless `--quiet` was given. Always prints any warnings, and why the run was stopped.
void summarise(const TermStore& terms, const Report& report, const EnumArguments& arguments,
               const Limits& limits);

/// Says what storing the run has changed, and returns the exit code. Rethrows `stored.failure`, if
/// there is one.
ExitCode conclude(const db::Recorder::Outcome& stored, const Report& report,
                  const EnumArguments& arguments, const Limits& limits);

}  // namespace rulesmith
