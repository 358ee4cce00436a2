#pragma once

#include <cassert>
#include <compare>
#include <concepts>
#include <cstdint>
#include <utility>
#include <variant>

#include "solver/term/array_value.h"
#include "solver/term/bit_vector.h"
#include "solver/term/compound.h"
#include "solver/term/float.h"
#include "solver/term/rational.h"
#include "solver/term/regex.h"
#include "solver/term/sort.h"

namespace rulesmith {

/// An element of an uninterpreted sort. Elements with different numbers are different.
struct Abstract {
  Sort sort;
  uint64_t number;

  uint64_t hash() const { return number; }
  friend bool operator==(Abstract, Abstract) = default;
};

/// An element of some sort: what a constant holds and what a term evaluates to. The default is
/// false.
class Value {
 public:
  Value() = default;
  /// A template, so that an `int` or a pointer does not become a Bool by accident.
  Value(std::same_as<bool> auto truth) : content_(truth) {}
  Value(Integer number) : content_(std::move(number)) {}
  Value(Rational number) : content_(std::move(number)) {}
  Value(BitVector bits) : content_(std::move(bits)) {}
  Value(String text) : content_(std::move(text)) {}
  Value(Regex language) : content_(std::move(language)) {}
  Value(ArrayValue array) : content_(std::move(array)) {}
  Value(Abstract element) : content_(element) {}
  Value(Float number) : content_(std::move(number)) {}
  Value(RoundingMode mode) : content_(mode) {}
  Value(Compound whole) : content_(std::move(whole)) {}

  /// The value of `sort` that has this number. Different numbers below the sort's cardinality give
  /// different values.
  static Value numbered(Sort sort, uint64_t number);
  /// `number` in an Int, Real or bit-vector sort. It is whole unless the sort is Real.
  static Value of_number(Sort sort, const Rational& number);
  /// The inverse of `encoding()`.
  static Value of_encoding(Sort sort, const Integer& encoding);

  // Each of these accessors requires a value of its kind.
  bool boolean() const { return get<SortKind::Bool>(); }
  const Integer& integer() const { return get<SortKind::Int>(); }
  const Rational& real() const { return get<SortKind::Real>(); }
  const BitVector& bits() const { return get<SortKind::BitVec>(); }
  const String& string() const { return get<SortKind::String>(); }
  const Regex& regex() const { return get<SortKind::RegLan>(); }
  const ArrayValue& array() const { return get<SortKind::Array>(); }
  Abstract abstract() const { return get<SortKind::Uninterpreted>(); }
  const Float& floating() const { return get<SortKind::Float>(); }
  RoundingMode mode() const { return get<SortKind::RoundingMode>(); }
  const Compound& compound() const { return std::get<Compound>(content_); }
  /// An Int, a Real or an unsigned bit-vector, as a number.
  Rational number() const;
  /// The bits that stand for this value in a circuit or a column. Its sort must have an
  /// `encoding_width`.
  Integer encoding() const;

  bool is_compound() const { return std::holds_alternative<Compound>(content_); }
  SortKind kind() const {
    const Compound* whole = std::get_if<Compound>(&content_);
    return whole != nullptr ? whole->sort().kind() : static_cast<SortKind>(content_.index());
  }
  Sort sort() const;
  uint64_t hash() const;

  /// Regular expressions are compared by their syntax, and not by their languages.
  friend bool operator==(const Value&, const Value&) = default;
  /// Some fixed order on the values of one sort, and on floats of any formats. Regular expressions
  /// are ordered by their hashes alone, so two with the same hash are equivalent in this order even
  /// if they differ.
  friend std::weak_ordering operator<=>(const Value& a, const Value& b);

 private:
  /// In the order of SortKind, whose last three kinds share the last alternative.
  using Content = std::variant<bool, Integer, Rational, BitVector, String, Regex, ArrayValue,
                               Abstract, Float, RoundingMode, Compound>;

  template <SortKind kKind>
  const std::variant_alternative_t<static_cast<size_t>(kKind), Content>& get() const {
    assert(kind() == kKind);
    return std::get<static_cast<size_t>(kKind)>(content_);
  }

  Content content_;
};

}  // namespace rulesmith
