#pragma once

#include <cstdint>

#include "solver/eval/evaluator.h"
#include "solver/term/hash.h"

// SMT-LIB leaves some results open, and makes each an unknown function of the arguments. So every
// point has such functions of its own, which follow from one number, its seed.

namespace rulesmith {

OpenResults seeded_open_results(uint64_t seed);

/// Whether the open results of `op` may have any sort, and are drawn as the values of variables
/// are.
constexpr bool is_drawn_by_seed(Op op) {
  return op == Op::Call || op == Op::Selector || op == Op::SeqNth || op == Op::SetChoose;
}

// What that gives, for the kernels.

/// The result of `op` at a zero divisor. It is from -7 to 8, because small numbers are the
/// likeliest to equal the values of other terms.
constexpr int64_t result_at_zero_divisor(uint64_t seed, Op op, uint64_t dividend_hash) {
  return static_cast<int64_t>(mix(seed + static_cast<uint64_t>(op), dividend_hash) % 16) - 7;
}

/// In each format, the seeds below this give every choice of signs to the extrema of two zeros.
constexpr uint64_t kSeedsForAllZeros = 16;

/// The bits of a seed that belong to `fp.min` or to `fp.max`.
constexpr uint64_t seed_bits_of(Op extremum) { return extremum == Op::FpMin ? 0b0011 : 0b1100; }

/// The sign of `fp.min` or `fp.max` on the two zeros of `sort`.
constexpr bool is_open_zero_negative(uint64_t seed, Op extremum, Sort sort,
                                     bool is_first_negative) {
  const uint64_t signs = seed ^ mix(seed / kSeedsForAllZeros, sort.code());
  return (signs & seed_bits_of(extremum) & (is_first_negative ? 0b1010 : 0b0101)) != 0;
}

}  // namespace rulesmith
