#pragma once

#include <span>
#include <string>
#include <string_view>

// Suggestions for misspelt names.

namespace rulesmith {

/// A hint "did you mean ...?" with the word of `known` that is closest to `word`. If none is close
/// enough for `word` to be a typing error, returns `fallback`.
std::string did_you_mean(std::string_view word, std::span<const std::string_view> known,
                         std::string_view fallback = {});

}  // namespace rulesmith
