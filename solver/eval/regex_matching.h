#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "solver/term/regex.h"

// Matching by Brzozowski derivatives, which handle intersection and complement as easily as union
// and never build an automaton ahead of need.

namespace rulesmith {

/// The words w for which `regex` accepts `first` followed by w.
Regex derivative(const Regex& regex, char32_t first);

/// The words that `regex` accepts, each read backwards.
Regex reversed(const Regex& regex);

bool accepts(Regex regex, std::u32string_view text);

/// The length of the shortest accepted prefix of `text` with at least `min_length` characters.
std::optional<size_t> shortest_match(Regex regex, std::u32string_view text, size_t min_length);

/// Splits the alphabet into intervals, within each of which `expressions` treat all characters
/// alike. Returns the first character of each interval, in ascending order.
String boundaries_of(std::span<const Regex> expressions);

/// Whether `a` and `b` accept the same words.
bool same_language(const Regex& a, const Regex& b);

}  // namespace rulesmith
