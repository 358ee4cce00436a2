#pragma once

#include "rewrite-db/review/recorder.h"
#include "tools/enum/run.h"

// What rewrite-enum says on standard error at the end of a run.

namespace rulesmith {

/// Prints the table of sizes and how far the rules are proved, unless `--quiet` was given. Always
/// prints any warnings, and why the run was stopped.
void summarise(const Report& report, const EnumArguments& arguments, const Limits& limits);

/// Says what storing the run has changed, and returns the exit code. Rethrows `stored.failure`, if
/// there is one.
ExitCode conclude(const db::Recorder::Outcome& stored, const Report& report,
                  const EnumArguments& arguments, const Limits& limits);

}  // namespace rulesmith
