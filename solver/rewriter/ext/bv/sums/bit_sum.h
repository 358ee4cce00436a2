#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/term/term_store.h"

namespace rulesmith::ext {

/// Where one bit of a term comes from: a bit of another term, its *source*, or a constant.
struct Wire {
  TermId source = kNoTerm;  // kNoTerm for the constant 0, which is 1 if it is negated.
  uint32_t index = 0;
  bool is_negated = false;

  bool is_constant() const { return source == kNoTerm; }
  Wire negation() const { return {source, index, !is_negated}; }
  /// The wire that is `places` bits higher in the same source.
  Wire above(uint32_t places) const {
    return {source, is_constant() ? 0 : index + places, is_negated};
  }
  friend bool operator==(const Wire&, const Wire&) = default;
};

/// The bits of a term, from the lowest.
using Wires = std::vector<Wire>;

/// A constant plus multiples of single bits of sources, modulo 2^width.
///
/// Extractions, concatenations, extensions, masks, complements, sums and products with constants
/// all have this form. It is unique, since the coefficient of a bit is what the value changes by
/// when only that bit is set.
class BitSum {
 public:
  static constexpr uint32_t kMostBits = 64;

  /// Neighbouring bits of one source that count as one number, times `coefficient`.
  struct Run {
    TermId source;
    uint32_t low;
    uint32_t length;
    uint64_t coefficient;
    bool is_signed;
  };

  /// Zero.
  explicit BitSum(uint32_t width);
  /// The number that has these bits.
  explicit BitSum(const Wires& wires);

  uint32_t width() const { return width_; }
  uint64_t constant() const { return constant_; }
  /// Each is as long as it can be. Their order differs from store to store.
  std::vector<Run> runs() const;
  /// Whether more bits at the top of `run` would make no difference to the sum.
  bool reaches_top(const Run& run) const;

  void add(const Wire& wire, uint64_t multiple);
  /// Adds a multiple of another sum, which must be known modulo 2^width after that multiplication.
  void add(const BitSum& other, uint64_t multiple);
  void add_constant(uint64_t number) { constant_ = reduced(constant_ + number); }

  /// If the lowest bit of the sum is one wire, returns it and becomes the sum for the other bits.
  std::optional<Wire> take_lowest_bit();

 private:
  struct Summand {
    TermId source;
    uint32_t index;
    uint64_t coefficient;
  };

  uint64_t reduced(uint64_t number) const;

  uint32_t width_;
  uint64_t constant_ = 0;
  std::vector<Summand> summands_;  // Sorted by source and index. No coefficient is zero.
};

}  // namespace rulesmith::ext
