#pragma once

#include <cstdio>
#include <string>

#include <absl/functional/function_ref.h>

namespace rulesmith {

/// Where a report goes, and how many threads may format it.
struct Output {
  std::FILE* file;
  unsigned threads = 1;

  void put(std::string_view text) const { std::fwrite(text.data(), 1, text.size(), file); }
  /// Writes, in order, the text that `format` gives for ranges of the numbers below `count`.
  void put_batches(size_t count,
                   absl::FunctionRef<std::string(size_t begin, size_t end)> format) const;
};

}  // namespace rulesmith
