#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace rulesmith::ext {

/// `constant` + `coefficients[0]` * x0 + `coefficients[1]` * x1 + ... >= 0, for integer unknowns.
struct Inequality {
  static constexpr size_t kUnknowns = 11;
  /// No number is larger, so that no product of two overflows.
  static constexpr int64_t kLargest = int64_t{1} << 30;

  std::array<int64_t, kUnknowns> coefficients{};
  int64_t constant = 0;
};

/// Whether Fourier-Motzkin elimination, with rounding, shows that no integers satisfy all the rows.
/// It drops rows that are too many or too large, so `false` shows nothing.
bool are_contradictory(std::span<const Inequality> given);

}  // namespace rulesmith::ext
