#pragma once

#include <string_view>

#include "solver/term/hash.h"
#include "solver/term/regex.h"

// Matches regular expressions against probes, which are strings of at most `kLongestProbe`
// characters. The substrings that an expression accepts form a Boolean matrix, with a row for each
// start and a column for each end. Concatenation is the product of matrices and a star is the
// closure, so nothing is allocated.

namespace rulesmith {

/// A bit for each substring of `probe`: whether `regex` accepts it.
Uint128 accepted_substrings(const Regex& regex, std::u32string_view probe);

/// Whether `regex` accepts `text`, which must be no longer than a probe.
bool accepts_short(const Regex& regex, std::u32string_view text);

}  // namespace rulesmith
