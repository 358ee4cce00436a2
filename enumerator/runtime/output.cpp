#include "enumerator/runtime/output.h"

#include <algorithm>
#include <cassert>
#include <vector>

#include "enumerator/runtime/workers.h"

// Formats a long report in parallel. It goes in rounds of a few batches per thread, so that only a
// small part of the text is in memory at a time.

namespace rulesmith {

void Output::put_batches(size_t count,
                         absl::FunctionRef<std::string(size_t, size_t)> format) const {
  constexpr size_t kBatch = 1024;
  constexpr size_t kBatchesPerThread = 8;
  assert(threads > 0);
  const Budget unlimited;  // What a stopped run has found is written all the same.
  Progress unwatched;
  Workers workers(threads, unlimited, unwatched);

  const size_t round = kBatchesPerThread * kBatch * threads;
  for (size_t first = 0; first < count; first += round) {
    std::vector<std::string> texts(round / kBatch);
    workers.run_ranges(std::min(round, count - first), kBatch, Workers::kNoProgress,
                       [&](size_t begin, size_t end, unsigned /*worker*/) {
                         texts[begin / kBatch] = format(first + begin, first + end);
                       });
    for (const std::string& text : texts) put(text);
  }
}

}  // namespace rulesmith
