#pragma once

#include <vector>

#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith {

/// Counts the derivations of start terms, size by size, without building any.
class TermCounter {
 public:
  explicit TermCounter(const Grammar& grammar);

  /// Goes on to the next size, beginning with size 0, and returns the number of derivations of
  /// start terms of at most that size.
  Integer advance();

 private:
  using Counts = std::vector<Integer>;  // By size.

  /// The number of terms of `size` that `production` derives. Extends its `prefixes` by that size.
  Integer count(const Production& production, std::vector<Counts>& prefixes, Size size) const;

  const Grammar& grammar_;
  std::vector<Counts> terms_;  // For each non-terminal, its number of derivations.
  /// For each production, the counts of the tuples of its first one, two, ... arguments.
  std::vector<std::vector<Counts>> prefixes_;
  Integer total_;
};

}  // namespace rulesmith
