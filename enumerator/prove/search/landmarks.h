#pragma once

#include <vector>

#include "solver/term/value.h"

namespace rulesmith {

/// The numbers near which a rule may change its behaviour, judging by its constants. A rule that
/// holds up to some width, index or length and fails beyond has that bound somewhere in its text,
/// though perhaps as a bit length, a sum or a product.
class Landmarks {
 public:
  void add_constant(const Value& constant);
  /// A width in which numbers may wrap around.
  void add_width(uint32_t width);

  /// Distinct positive numbers, the most telling first: the constants and the lengths of strings,
  /// then their bit lengths and the powers of two of narrow widths, then sums and products.
  std::vector<Integer> numbers() const;
  /// Those from `least` to `most`.
  std::vector<uint32_t> sizes(uint32_t least, uint32_t most) const;

 private:
  void add_number(const Integer& number);

  std::vector<Integer> numerals_;
  std::vector<Integer> exponentials_;  // Bit lengths and powers of two.
};

/// The number of binary digits of a number that is not negative.
size_t count_binary_digits(const Integer& number);

}  // namespace rulesmith
