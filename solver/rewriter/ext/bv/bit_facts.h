#pragma once

#include <cstdint>
#include <span>

#include "solver/term/term_map.h"

namespace rulesmith::ext {

/// What the syntax of a bit-vector term shows about its value, whatever its variables are. Each
/// answer is safe and may be imprecise: `false` shows nothing.
class BitFacts {
 public:
  /// The known bits of a term. As unsigned numbers, the two masks also bound its value.
  struct Bits {
    Integer always;    // The bits that are set in every value.
    Integer possibly;  // The bits that may be set. They include `always`.
  };

  explicit BitFacts(const TermStore& terms) : terms_(terms) {}

  const Bits& bits(TermId term) {
    const Bits* known = bits_.find(term);
    return known != nullptr ? *known : analyse(term);
  }
  /// Whether `a` <= `b`, unsigned. `levels` is how far down the terms are searched.
  bool at_most(TermId a, TermId b, int levels = kLevels);
  /// Whether `term` < 2^(e1 + e2 + ...), where the `exponents` are added as natural numbers. Then a
  /// right shift by all of them leaves nothing of `term`.
  bool fits(TermId term, Terms exponents, int levels = kLevels);

 private:
  static constexpr int kLevels = 4;

  const Bits& analyse(TermId term);
  Bits compute(TermId term, std::span<const Bits> arguments) const;
  bool at_most_with_same_operator(TermId a, TermId b, int levels);
  bool at_most_by_left_side(TermId a, TermId b, int levels);
  bool at_most_by_right_side(TermId a, TermId b, int levels);
  bool fits_by_arguments(TermId term, Terms exponents, int levels);

  const TermStore& terms_;
  TermMap<Bits> bits_;
};

/// How many of the low `width` bits of `number` are zeros below its lowest one.
uint32_t trailing_zeros(const Integer& number, uint32_t width);
/// How many of the low `width` bits of `number` are left without the leading zeros.
uint32_t significant_bits(const Integer& number, uint32_t width);

}  // namespace rulesmith::ext
