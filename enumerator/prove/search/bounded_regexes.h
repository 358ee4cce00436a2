#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "solver/term/regex.h"

// Questions about regular expressions, for a search that can try another point if one is too
// costly. They are answered with derivatives, which loops and complements can make explode. So each
// function gives up at a derivative that is far larger than the expression that it began with.

namespace rulesmith {

struct BoundedAnswer {
  /// Nothing if the function gave up.
  std::optional<bool> truth;
  /// The work that was done: the sum of the sizes of the derivatives that were looked at.
  uint64_t nodes = 0;
  /// If two languages differ: a shortest word that only one of them has.
  String word{};
};

/// Whether `a` and `b` accept the same words. Tries the shortest words first, and also gives up
/// when the work exceeds `most_nodes`.
BoundedAnswer try_same_language(const Regex& a, const Regex& b, uint64_t most_nodes);

/// Whether `regex` accepts `text`.
BoundedAnswer try_accepts(Regex regex, std::u32string_view text);

}  // namespace rulesmith
