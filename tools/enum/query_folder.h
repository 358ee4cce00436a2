#pragma once

#include <filesystem>

#include "enumerator/discover/report/report.h"

namespace rulesmith {

/// The folder of `rewrite-enum --queries`. Each rule gets an SMT-LIB file that asserts that the
/// rule's sides differ.
class QueryFolder {
 public:
  /// Makes the folder. Throws OutputError if it cannot be written, so that no run is wasted on it.
  explicit QueryFolder(const std::string& name);

  /// Writes `ID.smt2` for each rule, in place of any file of that name. Further rules with the same
  /// id get `ID-2.smt2` and so on. Other files in the folder stay as they are. Throws OutputError.
  void write(TermStore terms, std::span<const Rule> rules) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace rulesmith
