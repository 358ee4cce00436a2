#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "solver/term/value.h"

namespace rulesmith {

/// The numbers near which a rule may change its behaviour, judging by its constants. A rule that
/// holds up to some width, index or length and fails beyond has that bound somewhere in its text,
/// though perhaps as a bit length, a sum or a product.
class Thresholds {
 public:
  /// Adds the magnitude of a number, the value and width of a bit-vector, or the length of a
  /// string.
  void add_constant(const Value& constant);
  /// Adds a width, and if it is narrow also the power of two at which its numbers wrap around.
  void add_width(uint32_t width);

  /// Distinct positive numbers, the likeliest bounds first: the constants and the lengths of
  /// strings, then their bit lengths and the powers of two of narrow widths, then sums, differences
  /// and products.
  std::vector<Integer> numbers() const;
  /// The `numbers()` that lie from `least` to `most`, in the same order.
  std::vector<uint32_t> sizes(uint32_t least, uint32_t most) const;

 private:
  void add_number(const Integer& number);

  std::vector<Integer> numerals_;
  std::vector<Integer> exponentials_;  // Bit lengths and powers of two.
};

/// The number of binary digits of a number that is not negative.
size_t count_binary_digits(const Integer& number);

}  // namespace rulesmith
