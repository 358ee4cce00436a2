#pragma once

#include <string_view>

#include "solver/term/hash.h"
#include "solver/term/regex.h"

// Regular expressions on strings of at most `kLongestProbe` characters. The substrings that one
// accepts form a Boolean matrix, from start to end: concatenation is its product and a star its
// closure, so nothing is allocated.

namespace rulesmith {

/// A bit for each substring of `probe`: whether `regex` accepts it.
Uint128 accepted_substrings(const Regex& regex, std::u32string_view probe);

bool accepts_short(const Regex& regex, std::u32string_view text);

}  // namespace rulesmith
