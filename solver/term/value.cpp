#include "solver/term/value.h"

#include <cassert>
#include <string>
#include <vector>

// The members of Value that depend on its kind: numbering, order, sort and hash.

namespace rulesmith {
namespace {

/// The two zeros come first, then each magnitude with both signs, and NaN last.
Float numbered_float(FloatFormat format, uint64_t number) {
  return Float(format, Integer::from_unsigned(number / 2)).with_sign(number % 2 == 1);
}

std::weak_ordering order_of(const Float& a, const Float& b) {
  return a.format() != b.format() ? a.format() <=> b.format() : a.encoding() <=> b.encoding();
}

}  // namespace

Value Value::of_number(Sort sort, const Rational& number) {
  assert(sort.is_numeric() || sort.is(SortKind::BitVec));
  if (sort.is(SortKind::Real)) return number;
  if (sort.is(SortKind::Int)) return number.numerator();
  return BitVector(sort.width(), number.numerator());
}

Value Value::of_encoding(Sort sort, const Integer& encoding) {
  assert(sort.encoding_width() > 0);
  if (sort.is(SortKind::BitVec)) return BitVector(sort.width(), encoding);
  if (sort.is(SortKind::Float)) return Float(sort.format(), encoding);
  return numbered(sort, encoding.to_unsigned<uint64_t>());
}

Integer Value::encoding() const {
  if (kind() == SortKind::BitVec) return bits().as_unsigned();
  if (kind() == SortKind::Float) return floating().encoding();
  return kind() == SortKind::Bool ? int64_t{boolean()} : static_cast<int64_t>(mode());
}

Value Value::numbered(Sort sort, uint64_t number) {
  const auto digits = [number] {
    const std::string text = number == 0 ? "" : std::to_string(number);
    return String(text.begin(), text.end());
  };
  switch (sort.kind()) {
    case SortKind::Bool: return number != 0;
    case SortKind::String: return digits();
    case SortKind::RegLan: return Regex::word(digits());
    case SortKind::Uninterpreted: return Abstract{sort, number};
    case SortKind::Float: return numbered_float(sort.format(), number);
    case SortKind::RoundingMode: return kRoundingModes[number % kRoundingModes.size()];
    case SortKind::Int:
    case SortKind::Real:
    case SortKind::BitVec: return of_number(sort, Integer::from_unsigned(number));
    case SortKind::Datatype:
    case SortKind::Seq:
    case SortKind::Set: return Compound::numbered(sort, number);
    case SortKind::Array: break;
  }

  // Digit i of `number`, in the base of the element sort's cardinality, is the element at index i.
  const uint64_t base = sort.element().cardinality();
  std::vector<ArrayValue::Entry> entries;
  for (; number > 0 && base > 1; number /= base) {
    entries.emplace_back(numbered(sort.index(), entries.size()),
                         numbered(sort.element(), number % base));
  }
  return ArrayValue(sort, numbered(sort.element(), 0), entries);
}

std::weak_ordering operator<=>(const Value& a, const Value& b) {
  switch (a.kind()) {
    case SortKind::Bool: return a.boolean() <=> b.boolean();
    case SortKind::Int: return a.integer() <=> b.integer();
    case SortKind::Real: return a.real() <=> b.real();
    case SortKind::BitVec: return a.bits().as_unsigned() <=> b.bits().as_unsigned();
    case SortKind::String: return a.string() <=> b.string();
    case SortKind::RegLan: return a.hash() <=> b.hash();
    case SortKind::Uninterpreted: return a.abstract().number <=> b.abstract().number;
    case SortKind::Float: return order_of(a.floating(), b.floating());
    case SortKind::RoundingMode: return a.mode() <=> b.mode();
    case SortKind::Datatype:
    case SortKind::Seq:
    case SortKind::Set: return a.compound() <=> b.compound();
    case SortKind::Array: break;
  }
  return a.array() <=> b.array();
}

Rational Value::number() const {
  if (kind() == SortKind::Real) return real();
  return kind() == SortKind::Int ? integer() : bits().as_unsigned();
}

Sort Value::sort() const {
  switch (kind()) {
    case SortKind::Bool: return Sort::boolean();
    case SortKind::Int: return Sort::integer();
    case SortKind::Real: return Sort::real();
    case SortKind::BitVec: return Sort::bit_vector(bits().width());
    case SortKind::String: return Sort::string();
    case SortKind::Array: return array().sort();
    case SortKind::Uninterpreted: return abstract().sort;
    case SortKind::Float: return Sort::floating_point(floating().format());
    case SortKind::RoundingMode: return Sort::rounding_mode();
    case SortKind::Datatype:
    case SortKind::Seq:
    case SortKind::Set: return compound().sort();
    case SortKind::RegLan: break;
  }
  return Sort::regex();
}

uint64_t Value::hash() const {
  const auto hash_content = []<class T>(const T& content) -> uint64_t {
    if constexpr (std::same_as<T, bool> || std::same_as<T, RoundingMode>) {
      return static_cast<uint64_t>(content);
    } else if constexpr (std::same_as<T, String>) {
      return hash_characters(content);
    } else {
      return content.hash();
    }
  };
  return mix(content_.index(), std::visit(hash_content, content_));
}

}  // namespace rulesmith
