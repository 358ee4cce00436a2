#pragma once

#include "enumerator/synthesis/synthesis.h"
#include "solver/smt/script.h"
#include "tools/common/exit.h"

// The two jobs of rewrite-solve. Both keep to the budget, which has a flag for interrupts, and
// print their counters at the end if `prints_statistics`.

namespace rulesmith {

ExitCode solve_script(CommandStream& commands, ScriptOptions options, bool prints_statistics,
                      const Budget& budget);

ExitCode solve_sygus(absl::FunctionRef<Source()> read, const SynthesisOptions& options,
                     bool prints_statistics, const Budget& budget);

}  // namespace rulesmith
