#pragma once

#include <cstdint>
#include <vector>

#include "enumerator/terms/sampling/open_results.h"
#include "solver/term/value.h"

namespace rulesmith {

/// The points on which terms are compared. A point gives a value to each variable.
struct Points {
  /// For each variable of the grammar, its value at each point.
  std::vector<std::vector<Value>> values;
  /// For each point, the seed of its open results.
  std::vector<uint64_t> seeds;
  /// For each point, a short string, if the grammar has regular expressions. Two regular
  /// expressions agree at a point if they accept the same substrings of its probe.
  std::vector<String> probes;
  /// Whether terms that agree at all points are equal, unless they are regular expressions.
  bool exhaustive = false;
  /// How many points at the end only repeat the one before them, to fill the last word.
  size_t copies = 0;

  size_t size() const { return seeds.size(); }
};

/// With this length, a bit for each substring of a probe fits in 128 bits.
constexpr size_t kLongestProbe = 15;

}  // namespace rulesmith
