#pragma once

#include "rewrite-db/review/recorder.h"
#include "tools/enum/run.h"

// What rewrite-enum says on standard error at the end of a run.

namespace rulesmith {

/// The table of sizes, how far the rules are proved, and any warnings.
void summarise(const Report& report, const EnumArguments& arguments, const Limits& limits);

/// Says what storing the run has changed, and returns the exit code.
ExitCode conclude(const db::Recorder::Outcome& stored, const Report& report,
                  const EnumArguments& arguments, const Limits& limits);

}  // namespace rulesmith
