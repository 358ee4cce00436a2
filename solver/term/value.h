#pragma once

#include <concepts>
#include <variant>

#include "solver/term/array_value.h"
#include "solver/term/bit_vector.h"
#include "solver/term/rational.h"
#include "solver/term/regex.h"
#include "solver/term/sort.h"

namespace rulesmith {

/// An element of an uninterpreted sort.
struct Abstract {
  Sort sort;
  uint64_t number;

  uint64_t hash() const { return number; }
  friend bool operator==(Abstract, Abstract) = default;
};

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

  Value(ArrayValue array) : content_(std::move(array)) {}
  Value(Abstract element) : content_(element) {}

  /// Different numbers below the sort's cardinality give different values.
  static Value numbered(Sort sort, uint64_t number);
  /// `number` in an Int, Real or bit-vector sort. It is whole unless the sort is Real.
  static Value of_number(Sort sort, const Rational& number);

  bool boolean() const { return std::get<bool>(content_); }
  const Integer& integer() const { return std::get<Integer>(content_); }
  const Rational& real() const { return std::get<Rational>(content_); }
  const BitVector& bits() const { return std::get<BitVector>(content_); }
  const String& string() const { return std::get<String>(content_); }
  const Regex& regex() const { return std::get<Regex>(content_); }
  const ArrayValue& array() const { return std::get<ArrayValue>(content_); }
  Abstract abstract() const { return std::get<Abstract>(content_); }
  /// An Int, a Real or an unsigned bit-vector, as a number.
  Rational number() const;

  SortKind kind() const { return static_cast<SortKind>(content_.index()); }
  Sort sort() const;
  uint64_t hash() const;

  friend bool operator==(const Value&, const Value&) = default;
  /// Some fixed order on the values of one sort.
  friend std::weak_ordering operator<=>(const Value& a, const Value& b);

 private:
  // In the order of SortKind.
  std::variant<bool, Integer, Rational, BitVector, String, Regex, ArrayValue, Abstract> content_;
};

}  // namespace rulesmith
