#pragma once

#include <vector>

#include "solver/term/op.h"
#include "solver/term/value.h"

namespace rulesmith {

/// The inputs on which terms are compared.
struct Points {
  /// For each variable of the grammar, its value at each point.
  std::vector<std::vector<Value>> values;
  /// For each point, what fixes its functions for division by zero.
  std::vector<uint64_t> seeds;
  /// For each point, if the grammar has regular expressions: two of them agree there if they accept
  /// the same substrings of its probe.
  std::vector<String> probes;
  /// Whether terms that agree on all of them are equal, unless they are regular expressions.
  bool exhaustive = false;
  /// How many at the end only repeat the one before them, to fill the last word.
  size_t copies = 0;

  size_t size() const { return seeds.size(); }
};

constexpr size_t kLongestProbe = 15;

/// What `op` gives for a zero divisor at the point with `seed`: a function of the dividend, and
/// another one at each point. Small results are the ones that meet other terms' values.
constexpr int64_t quotient_by_zero(uint64_t seed, Op op, uint64_t dividend_hash) {
  return static_cast<int64_t>(mix(seed + static_cast<uint64_t>(op), dividend_hash) % 16) - 7;
}

inline Value quotient_by_zero(uint64_t seed, Op op, const Value& dividend) {
  const uint64_t hash = op == Op::Divide ? dividend.hash() : dividend.integer().hash();
  return Value::of_number(dividend.sort(), quotient_by_zero(seed, op, hash));
}

}  // namespace rulesmith
