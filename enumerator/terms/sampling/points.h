#pragma once

#include <cstdint>
#include <vector>

#include "solver/term/hash.h"
#include "solver/term/op.h"
#include "solver/term/value.h"

namespace rulesmith {

/// The points on which terms are compared. A point gives a value to each variable.
struct Points {
  /// For each variable of the grammar, its value at each point.
  std::vector<std::vector<Value>> values;
  /// For each point, the seed that `result_at_zero_divisor` uses there.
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

/// What `op` gives for a zero divisor at the point with `seed`. SMT-LIB leaves this an unknown
/// function of the dividend, so each point has its own function. The results are from -7 to 8,
/// because small numbers are the likeliest to equal the values of other terms.
constexpr int64_t result_at_zero_divisor(uint64_t seed, Op op, uint64_t dividend_hash) {
  return static_cast<int64_t>(mix(seed + static_cast<uint64_t>(op), dividend_hash) % 16) - 7;
}

inline Value result_at_zero_divisor(uint64_t seed, Op op, const Value& dividend) {
  const uint64_t hash = op == Op::Divide ? dividend.hash() : dividend.integer().hash();
  return Value::of_number(dividend.sort(), result_at_zero_divisor(seed, op, hash));
}

}  // namespace rulesmith
