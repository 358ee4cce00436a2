#include "enumerator/targets/batches.h"

#include <algorithm>

#include <fmt/core.h>

namespace rulesmith {
namespace {

/// So many small functions take `opt` about 100 MB, and twenty times as long as it takes to start.
constexpr size_t kLargestBatch = 8192;
/// Each round of a search for a hang waits out one timeout, so there should be few rounds.
constexpr size_t kPartsOfFailedBatch = 32;

void ask_in_parts(const ExternalCommand& command, size_t begin, size_t end, size_t parts,
                  AskBatch ask) {
  for (size_t part = 0; part < parts; ++part) {
    const size_t first = begin + (end - begin) * part / parts;
    const size_t last = begin + (end - begin) * (part + 1) / parts;
    const size_t count = last - first;
    const std::optional<BatchFailure> failure = ask(first, last, seconds_for_batch(command, count));
    if (!failure) continue;

    if (count > 1) ask_in_parts(command, first, last, std::min(count, kPartsOfFailedBatch), ask);
    if (command.survives_breakdowns) continue;
    if (count == 1) throw RewriterFailure(failure->message);
    if (failure->kind == Breakdown::Hang) continue;
    throw RewriterFailure(
        fmt::format("{}\n  that was in a batch of {} terms, and in smaller batches it did not fail",
                    failure->message, count));
  }
}

}  // namespace

double seconds_for_batch(const ExternalCommand& command, size_t count) {
  // The time for one term is mostly that of starting. So many terms get as much again.
  constexpr size_t kTermsPerTimeout = 4000;
  const size_t timeouts = 1 + count / kTermsPerTimeout;
  return command.seconds * static_cast<double>(timeouts);
}

void ask_in_batches(const ExternalCommand& command, size_t count, AskBatch ask) {
  ask_in_parts(command, 0, count, (count + kLargestBatch - 1) / kLargestBatch, ask);
}

}  // namespace rulesmith
