#pragma once

#include <filesystem>

#include "enumerator/discover/report/report.h"

namespace rulesmith {

/// `rewrite-enum --queries`: a file for each rule, which asserts that its sides differ.
class QueryFolder {
 public:
  /// Makes the folder. Throws OutputError if it cannot be written, so that no run is wasted on it.
  explicit QueryFolder(const std::string& name);

  /// Other files in the folder stay as they are. Throws OutputError.
  void write(TermStore terms, std::span<const Rule> rules) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace rulesmith
