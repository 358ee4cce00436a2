#pragma once

#include <string>

#include "enumerator/runtime/budget.h"
#include "enumerator/targets/refusals.h"
#include "solver/rewriter/rewriter.h"

namespace rulesmith {

struct ExternalCommand {
  /// The command line, which /bin/sh runs.
  std::string line;
  /// How long one answer may take. For a whole batch, see `seconds_for_batch`.
  double seconds = 10;
  /// Whether each process gets one batch of terms, after which its input ends.
  bool takes_one_batch = false;
  /// Whether a term on which the program crashes, hangs or prints nonsense gets `make_breakdown` as
  /// its answer, and a new process gets the other terms. Otherwise RewriterFailure is thrown.
  bool survives_breakdowns = false;
};

/// Someone else's rewriter: a program that is sent `set-logic`, declarations and `(simplify t)`,
/// and answers each `simplify` with a term or a refusal. It gets the operators of the grammar as
/// they are, with only defined functions unfolded.
///
/// A rewriter borrows a process for each batch, so there are at most as many processes as threads
/// that rewrite at one time. A process ends after a batch in which it fails or refuses a term, and
/// otherwise once the factory's copies and their rewriters are all gone. The rewriters throw
/// RewriterFailure, which names the command and the term, and Stopped if the budget ends while they
/// wait.
///
/// A process is told of variables by their ids, so all stores of one factory must have the same
/// variables, unless the command `takes_one_batch`.
RewriterFactory external_rewriter(ExternalCommand command, const Budget& budget);

}  // namespace rulesmith
