#pragma once

#include <functional>
#include <memory>

#include "solver/rewriter/rewriter.h"
#include "solver/smt/options.h"
#include "solver/syntax/command_stream.h"

namespace rulesmith {

struct ScriptOptions {
  SolverOptions solver{};
  /// What `simplify` answers with.
  RewriterFactory rewriter = make_std_rewriter;
  /// Whether a model that fails its check is an error. Either way, the answer is `unknown`.
  bool check_models = false;
  /// Once it is true, `check-sat` answers `unknown`.
  std::function<bool()> should_stop{};
  /// Once it is true, no more commands are run.
  std::function<bool()> should_exit{};
};

struct ScriptOutcome {
  size_t errors = 0;
  size_t bad_models = 0;
  /// Whether a `check-sat` was cut short by `should_stop`, or by lack of memory.
  bool stopped = false;
  /// As `(get-info :all-statistics)` gives them.
  std::string statistics;
};

/// Runs the commands of SMT-LIB 2.6, and gives each response to `respond` as soon as it is known. A
/// bad command gets `(error ...)` and changes nothing. Throws InputError if the input cannot be
/// read.
ScriptOutcome run_script(CommandStream& commands, const ScriptOptions& options,
                         const std::function<void(std::string_view)>& respond);

}  // namespace rulesmith
