#pragma once

#include <string>

#include "enumerator/discover/discovery.h"
#include "enumerator/run/grammar_file.h"
#include "enumerator/runtime/progress.h"

// `rewrite-enum --explain`: how the rules of a grammar lead from one term to another.

namespace rulesmith {

struct PairExplanation {
  bool has_chain;
  /// The chain, a step to a line. Without one, a sentence that says why.
  std::string text;
};

/// Finds rules of growing sizes until they join the terms that `from` and `to` spell. If `options`
/// has a `max_size`, there is just one run, up to that size. Throws InputError if a term cannot be
/// read, and Stopped.
PairExplanation explain_pair(GrammarFile& file, const std::string& from, const std::string& to,
                             DiscoveryOptions options, const Budget& budget, Progress& progress);

}  // namespace rulesmith
