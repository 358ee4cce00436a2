#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string_view>

#include "solver/eval/evaluator.h"

// The inside of the evaluator: the table that gives each operator its meaning, and the functions of
// each theory that are too long to stand in the table.

namespace rulesmith::meaning {

/// The value of `head` on `arguments`. A variadic operator must have two arguments here.
Value of(Operator head, Values arguments, const OpenResults& open_results);

// Numbers, in arith.cpp

/// Applies `op`, which is `/`, `div` or `mod`. Empty at a zero divisor.
std::optional<Value> division(Op op, const Value& dividend, const Value& divisor);
/// Like `division`, but at a zero divisor a quotient is zero and a remainder is the dividend.
Value total_division(Op op, const Value& dividend, const Value& divisor);
/// Zero for a negative exponent. Throws Unevaluable if the power is wider than any bit-vector.
Integer two_to_the(const Integer& exponent);
/// Rounded down. Zero unless `number` is positive.
Integer binary_logarithm(const Integer& number);
bool is_power_of_two(const Integer& number);

// Bit-vectors, in bit_vectors.cpp

BitVector concat(const BitVector& high, const BitVector& low);
BitVector repeat(const BitVector& bits, uint32_t count);
BitVector rotate_left(const BitVector& bits, uint32_t count);
BitVector rotate_right(const BitVector& bits, uint32_t count);
/// The amount of a shift, capped at the width, since any larger amount has the same effect.
uint64_t shift_amount(const BitVector& amount);

// Each of the five divisions below gives an integer that the caller truncates to the width.
Integer unsigned_quotient(const BitVector& a, const BitVector& b);
Integer unsigned_remainder(const BitVector& a, const BitVector& b);
Integer signed_quotient(const BitVector& a, const BitVector& b);
/// The sign follows the dividend.
Integer signed_remainder(const BitVector& a, const BitVector& b);
/// The sign follows the divisor.
Integer signed_modulus(const BitVector& a, const BitVector& b);

bool fits_unsigned(const Integer& number, uint32_t width);
bool fits_signed(const Integer& number, uint32_t width);

// Strings, in strings.cpp. Positions count from zero, and a failed search or conversion gives -1.

enum class Occurrences : uint8_t { First, All };

Integer length(const String& text);
/// At most `count` characters from `start` on. Empty if `start` is out of range.
String substring(const String& text, const Integer& start, const Integer& count);
bool contains(const String& text, const String& pattern);
Integer index_of(const String& text, const String& pattern, const Integer& start);
Integer index_of_match(std::u32string_view text, const Regex& regex, const Integer& start);
String replace_word(const String& text, const String& pattern, const String& replacement,
                    Occurrences which);
String replace_regex(const String& text, const Regex& pattern, const String& replacement,
                     Occurrences which);
/// `text` overwritten by `patch` from `start` on. The length does not change.
String updated(String text, const Integer& start, const String& patch);
/// `text` with the 26 letters that start at `from` replaced by the 26 that start at `to`.
String with_case_shifted(String text, char32_t from, char32_t to);
bool is_one_digit(const String& text);
Integer to_int(const String& text);
String from_int(const Integer& number);
Integer to_code(const String& text);
String from_code(const Integer& number);
/// Accepts nothing unless both bounds are single characters.
Regex range(const String& low, const String& high);

// Sequences and sets, in collections.cpp

/// Applies `op` to sequences, as its counterpart applies to strings.
Value as_on_strings(Op op, Values arguments);
/// Empty if `position` is out of range.
std::optional<Value> nth(const Compound& sequence, const Integer& position);
Integer count(const Compound& collection);
/// A concatenation or a union.
Compound joined(const Compound& a, Values more);
/// The elements of the set `a` that are in `b`, or those that are not.
Compound filtered(const Compound& a, const Compound& b, bool is_in_b);

// Floats, in floats.cpp. A result that SMT-LIB leaves open is empty.

/// A sum, difference, product, quotient, fused multiply-add, square root or remainder.
Float float_arithmetic(Op op, RoundingMode mode, Values operands);
Float round_to_integral(RoundingMode mode, const Float& number);
std::partial_ordering compare_floats(const Float& a, const Float& b);
/// `fp.min` or `fp.max`.
std::optional<Float> extremum(Op op, const Float& a, const Float& b);
Float from_fields(const BitVector& sign, const BitVector& exponent, const BitVector& fraction);
/// `source` is a float, a Real or a signed bit-vector.
Float to_float(FloatFormat format, RoundingMode mode, const Value& source);
/// `fp.to_ubv` or `fp.to_sbv`.
std::optional<BitVector> float_to_bits(Operator head, RoundingMode mode, const Float& number);
/// Throws Unevaluable if the result is wider than any bit-vector.
std::optional<Rational> float_to_real(const Float& number);

}  // namespace rulesmith::meaning
