#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include <absl/functional/function_ref.h>

#include "enumerator/targets/external_rewriter.h"
#include "enumerator/targets/refusals.h"

// For a program that answers only once it has read all of its input. If it fails, nothing tells
// which term is to blame, so the batch is split until one term is left.

namespace rulesmith {

struct BatchFailure {
  Breakdown kind;
  /// A whole message, which blames one term of the batch.
  std::string message;
};

/// Gives a new process `seconds` for the terms from `begin` up to `end`, and keeps its answers.
using AskBatch =
    absl::FunctionRef<std::optional<BatchFailure>(size_t begin, size_t end, double seconds)>;

/// How long a process may take for a batch of `count` terms.
double seconds_for_batch(const ExternalCommand& command, size_t count);

/// Asks about `count` terms, in a few large batches. A batch that fails is asked again in parts. If
/// it only ran out of time and its parts do not, all is well. Any other failure throws
/// RewriterFailure, unless the command survives breakdowns. Then only a failure on a single term
/// counts, and it is for `ask` to record it.
void ask_in_batches(const ExternalCommand& command, size_t count, AskBatch ask);

}  // namespace rulesmith
