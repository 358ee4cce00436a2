#pragma once

#include <cstdio>
#include <string>
#include <string_view>

#include <absl/functional/function_ref.h>

namespace rulesmith {

/// Where a report goes, and how many threads may format it.
struct Output {
  std::FILE* file;
  unsigned threads = 1;

  void put(std::string_view text) const { std::fwrite(text.data(), 1, text.size(), file); }
  /// Splits the numbers below `count` into ranges, and writes the text that `format` gives for each
  /// range, in order. `format` is called from several threads at once.
  void put_batches(size_t count,
                   absl::FunctionRef<std::string(size_t begin, size_t end)> format) const;
};

}  // namespace rulesmith
