#pragma once

#include "solver/term/term_map.h"

namespace rulesmith::ext {

/// What can be seen of a bit-vector term without knowing its variables.
class BitFacts {
 public:
  /// As unsigned numbers these are also its least and its greatest value.
  struct Bits {
    Integer always;
    Integer possibly;
  };

  explicit BitFacts(const TermStore& terms) : terms_(terms) {}

  /// The bits that are always set, and those that can be.
  const Bits& bits(TermId term);
  /// Whether `a` is never greater than `b`, unsigned.
  bool at_most(TermId a, TermId b, int depth = 4);
  /// Whether `term` is less than two to the sum of the `exponents`, which are read as natural
  /// numbers. It rests on y < 2^y.
  bool fits(TermId term, Terms exponents, int depth = 4);

 private:
  Bits compute(TermId term, std::span<const Bits> arguments) const;

  const TermStore& terms_;
  TermMap<Bits> bits_;
};

/// Of the low `width` bits of `number`.
uint32_t trailing_zeros(const Integer& number, uint32_t width);
uint32_t significant_bits(const Integer& number, uint32_t width);

}  // namespace rulesmith::ext
