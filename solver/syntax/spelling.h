#pragma once

#include <span>
#include <string>
#include <string_view>

namespace rulesmith {

/// A hint that names the one of `known` which `word` is a slip for, or else `fallback`.
std::string did_you_mean(std::string_view word, std::span<const std::string_view> known,
                         std::string_view fallback = {});

}  // namespace rulesmith
