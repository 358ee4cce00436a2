#pragma once

#include <algorithm>
#include <cassert>
#include <climits>
#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "solver/term/hash.h"

namespace rulesmith {

/// An unbounded integer: a machine word while it fits, GMP beyond. Bitwise operators act on the
/// infinite two's complement.
class Integer {
 public:
  Integer() = default;
  Integer(int64_t value) : small_(value) {}
  Integer(const Integer& other) : small_(other.small_) {
    if (other.big_) copy_big(other);
  }
  Integer(Integer&&) noexcept = default;
  Integer& operator=(const Integer& other) {
    if (both_small(*this, other)) {
      small_ = other.small_;
    } else {
      *this = Integer(other);
    }
    return *this;
  }
  Integer& operator=(Integer&&) noexcept = default;
  ~Integer() = default;

  static Integer from_unsigned(Uint128 value);
  static Integer power_of_two(uint64_t exponent) { return Integer(1) << exponent; }
  /// `digits` must be valid in `base`, with an optional minus sign.
  static Integer parse(std::string_view digits, int base = 10);

  /// Empty if this number does not fit.
  std::optional<int64_t> to_int64() const { return big_ ? std::nullopt : std::optional(small_); }
  /// This number as an unsigned machine word. It must fit, or std::range_error is thrown: a
  /// numeral that is cut to a word in silence makes for wrong answers.
  template <class Word>
  Word to_unsigned() const {
    static_assert(Word(-1) > Word(0), "the word is unsigned");
    return static_cast<Word>(to_word_of(CHAR_BIT * sizeof(Word)));
  }
  std::string to_string(int base = 10) const;

  /// -1, 0 or 1.
  int sign() const { return static_cast<int>(small_ > 0) - static_cast<int>(small_ < 0); }
  bool is_zero() const { return small_ == 0; }
  /// The bit of weight 2^`index`.
  bool bit(uint64_t index) const {
    return big_ ? bit_of_big(index) : (small_ >> std::min<uint64_t>(index, 63) & 1) != 0;
  }
  /// The position of the lowest set bit. This number must not be zero.
  uint64_t trailing_zeros() const;
  /// The least n for which this number is less than 2^n. It must not be negative.
  uint64_t bit_length() const;
  /// This number modulo 2^`count`, which is never negative.
  Integer low_bits(uint64_t count) const {
    if (big_ || count >= 64) return with_gmp(Shift::LowBits, *this, count);
    return small_ & static_cast<int64_t>((uint64_t{1} << count) - 1);
  }
  /// The number in [-2^(`count` - 1), 2^(`count` - 1)) that is congruent to this one modulo
  /// 2^`count`.
  Integer signed_low_bits(uint64_t count) const {
    assert(count > 0);
    if (big_) return signed_low_bits_of_big(count);
    const uint64_t unused = 64 - std::min<uint64_t>(count, 64);
    return small_ << unused >> unused;
  }
  Integer abs() const { return sign() < 0 ? -*this : *this; }
  uint64_t hash() const { return big_ ? hash_big() : static_cast<uint64_t>(small_); }

  friend Integer operator+(const Integer& a, const Integer& b) {
    int64_t sum = 0;
    if (both_small(a, b) && !__builtin_add_overflow(a.small_, b.small_, &sum)) return sum;
    return with_gmp(Operation::Add, a, b);
  }
  friend Integer operator-(const Integer& a, const Integer& b) {
    int64_t difference = 0;
    if (both_small(a, b) && !__builtin_sub_overflow(a.small_, b.small_, &difference)) {
      return difference;
    }
    return with_gmp(Operation::Subtract, a, b);
  }
  friend Integer operator*(const Integer& a, const Integer& b) {
    int64_t product = 0;
    if (both_small(a, b) && !__builtin_mul_overflow(a.small_, b.small_, &product)) return product;
    return with_gmp(Operation::Multiply, a, b);
  }
  friend Integer operator&(const Integer& a, const Integer& b) {
    return both_small(a, b) ? a.small_ & b.small_ : with_gmp(Operation::And, a, b);
  }
  friend Integer operator|(const Integer& a, const Integer& b) {
    return both_small(a, b) ? a.small_ | b.small_ : with_gmp(Operation::Or, a, b);
  }
  friend Integer operator^(const Integer& a, const Integer& b) {
    return both_small(a, b) ? a.small_ ^ b.small_ : with_gmp(Operation::Xor, a, b);
  }
  Integer operator-() const { return Integer() - *this; }
  Integer operator~() const { return Integer(-1) - *this; }
  Integer operator<<(uint64_t count) const {
    return count < 63 ? *this * (int64_t{1} << count) : with_gmp(Shift::Left, *this, count);
  }
  /// Rounds down.
  Integer operator>>(uint64_t count) const {
    return big_ ? with_gmp(Shift::Right, *this, count) : small_ >> std::min<uint64_t>(count, 63);
  }
  Integer& operator+=(const Integer& other) {
    *this = *this + other;
    return *this;
  }

  /// Euclidean division, as in SMT-LIB: the remainder is never negative. `divisor` is not zero.
  Integer div(const Integer& divisor) const;
  Integer mod(const Integer& divisor) const;
  /// Never negative. The gcd of zero and zero is zero.
  friend Integer gcd(const Integer& a, const Integer& b);

  friend std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
    return both_small(a, b) ? a.small_ <=> b.small_ : compare_big(a, b) <=> 0;
  }
  friend bool operator==(const Integer& a, const Integer& b) {
    return a.small_ == b.small_ && (both_small(a, b) || compare_big(a, b) == 0);
  }

 private:
  struct Big;
  class View;
  struct Release {
    [[gnu::cold]] void operator()(Big* big) const;
  };
  using BigPointer = std::unique_ptr<Big, Release>;
  /// Both are in the order of the GMP functions in their `with_gmp`.
  enum class Operation : uint8_t { Add, Subtract, Multiply, And, Or, Xor, Quotient, Modulo, Gcd };
  enum class Shift : uint8_t { Left, Right, LowBits };

  static bool both_small(const Integer& a, const Integer& b) { return !a.big_ && !b.big_; }
  /// The number in `big`, as a machine word if it fits.
  static Integer adopt(BigPointer big);
  // Large numbers are rare. `cold` moves the calls for them out of the way of the inlined code.
  [[gnu::cold]] static Integer with_gmp(Operation operation, const Integer& a, const Integer& b);
  [[gnu::cold]] static Integer with_gmp(Shift shift, const Integer& number, uint64_t count);
  [[gnu::cold]] bool bit_of_big(uint64_t index) const;
  [[gnu::cold]] Integer signed_low_bits_of_big(uint64_t count) const;
  /// Negative, zero or positive, as `a` is less than, equal to or greater than `b`.
  [[gnu::cold]] static int compare_big(const Integer& a, const Integer& b);
  [[gnu::cold]] void copy_big(const Integer& other);
  Uint128 to_word_of(size_t bits) const;
  [[gnu::cold]] uint64_t hash_big() const;

  int64_t small_ = 0;  // Only the sign, when `big_` holds the value.
  BigPointer big_;     // Set only for values outside int64_t.
};

}  // namespace rulesmith
