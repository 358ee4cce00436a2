#pragma once

#include <optional>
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

/// The terms to join, as the user has spelled them.
struct PairText {
  std::string from;
  std::string to;
  /// A condition that may be taken for granted, if there is one.
  std::optional<std::string> assuming{};
};

/// Finds rules of growing sizes until they join the terms of `pair`. If `options` has a `max_size`,
/// there is just one run, up to that size. An assumption needs `options` to have a vocabulary.
/// Throws InputError if a term cannot be read, and Stopped.
PairExplanation explain_pair(GrammarFile& file, const PairText& pair, DiscoveryOptions options,
                             const Budget& budget, Progress& progress);

}  // namespace rulesmith
