#pragma once

#include <optional>
#include <string_view>

#include "solver/term/regex.h"

// Questions about regular expressions for a search that can try another point instead. Loops and
// complements can make the derivatives explode, so these give up at one that is far larger than
// the expression that they began with.

namespace rulesmith {

struct BoundedAnswer {
  /// Nothing if it was given up.
  std::optional<bool> truth;
  /// The sum of the sizes of the derivatives that it looked at.
  uint64_t nodes = 0;
};

/// Tries the shortest words first. Also gives up after `most_nodes`.
BoundedAnswer try_same_language(const Regex& a, const Regex& b, uint64_t most_nodes);

BoundedAnswer try_accepts(Regex regex, std::u32string_view text);

}  // namespace rulesmith
