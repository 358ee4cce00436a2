#pragma once

#include "enumerator/synthesis/synthesis.h"
#include "solver/smt/script.h"
#include "tools/common/exit.h"

// The two jobs of rewrite-solve. Both keep to `budget`, whose limits must have a flag for
// interrupts. Responses go to standard output, and statistics to standard error.

namespace rulesmith {

/// Runs an SMT-LIB script, and prints the statistics at the end if `prints_statistics`. Overwrites
/// `options.is_at_terminal` and `options.should_stop`.
ExitCode solve_script(CommandStream& commands, ScriptOptions options, bool prints_statistics,
                      const Budget& budget);

/// Answers each `check-synth` of the SyGuS file that `read` returns, and prints the statistics
/// after each if `prints_statistics`. `read` is called here, so that the limits cover the reading.
/// After a stop, each `check-synth` that is still unanswered gets `fail`.
ExitCode solve_sygus(absl::FunctionRef<Source()> read, const SynthesisOptions& options,
                     bool prints_statistics, const Budget& budget);

}  // namespace rulesmith
