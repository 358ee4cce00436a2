#pragma once

#include <concepts>
#include <variant>

#include "solver/term/bit_vector.h"
#include "solver/term/rational.h"
#include "solver/term/regex.h"
#include "solver/term/sort.h"

namespace rulesmith {

/// An element of some sort.
class Value {
 public:
  Value() = default;
  Value(std::same_as<bool> auto truth) : content_(truth) {}
  Value(Integer number) : content_(std::move(number)) {}
  Value(Rational number) : content_(std::move(number)) {}
  Value(BitVector bits) : content_(std::move(bits)) {}
  Value(String text) : content_(std::move(text)) {}
  Value(Regex language) : content_(std::move(language)) {}

  /// `number` in an Int, Real or bit-vector sort. It is whole unless the sort is Real.
  static Value of_number(Sort sort, const Rational& number);

  bool boolean() const { return std::get<bool>(content_); }
  const Integer& integer() const { return std::get<Integer>(content_); }
  const Rational& real() const { return std::get<Rational>(content_); }
  const BitVector& bits() const { return std::get<BitVector>(content_); }
  const String& string() const { return std::get<String>(content_); }
  const Regex& regex() const { return std::get<Regex>(content_); }
  /// An Int, a Real or an unsigned bit-vector, as a number.
  Rational number() const;

  SortKind kind() const { return static_cast<SortKind>(content_.index()); }
  Sort sort() const;
  uint64_t hash() const;

  friend bool operator==(const Value&, const Value&) = default;

 private:
  std::variant<bool, Integer, Rational, BitVector, String, Regex> content_;  // As in SortKind.
};

}  // namespace rulesmith
