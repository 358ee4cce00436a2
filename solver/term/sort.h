#pragma once

#include <cassert>
#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace rulesmith {

enum class SortKind : uint8_t {
  Bool,
  Int,
  Real,
  BitVec,
  String,
  RegLan,
  Array,
  Uninterpreted,
  Float,
  RoundingMode,
  Datatype,
  Seq,
  Set
};

/// A binary format of IEEE 754, which SMT-LIB calls `(_ FloatingPoint exponent_bits precision)`.
struct FloatFormat {
  static constexpr uint32_t kFewestBits = 2;  // Of the exponent, and of the precision.
  static constexpr uint32_t kMostExponentBits = 60;
  static constexpr uint32_t kMostPrecision = 1U << 20;

  constexpr bool is_valid() const {
    return exponent_bits >= kFewestBits && exponent_bits <= kMostExponentBits &&
           precision >= kFewestBits && precision <= kMostPrecision;
  }
  /// The number of bits in an encoding.
  constexpr uint32_t width() const { return exponent_bits + precision; }
  constexpr uint32_t fraction_bits() const { return precision - 1; }
  /// The bias of the exponent's field, which is also the largest exponent.
  constexpr int64_t bias() const { return (int64_t{1} << (exponent_bits - 1)) - 1; }
  /// The exponent of the least normal number.
  constexpr int64_t least_exponent() const { return 1 - bias(); }
  /// The least subnormal number is two to this power.
  constexpr int64_t least_unit() const { return least_exponent() - fraction_bits(); }

  /// As in "8+24".
  std::string brief_name() const {
    return std::to_string(exponent_bits) + '+' + std::to_string(precision);
  }

  friend constexpr auto operator<=>(FloatFormat, FloatFormat) = default;

  uint32_t exponent_bits;
  /// The bits of the significand, with the hidden one.
  uint32_t precision;
};

constexpr FloatFormat kFloat16{5, 11};
constexpr FloatFormat kFloat32{8, 24};
constexpr FloatFormat kFloat64{11, 53};
constexpr FloatFormat kFloat128{15, 113};

/// A sort in one word, so it needs no manager and compares by value. The low bits hold the kind.
/// The other bits hold a bit-vector's width, a float's format, or for a sort that has a name or
/// arguments its number in a table that the whole process shares. The default sort is Bool.
class Sort {
 public:
  static constexpr uint32_t kMaxWidth = 1U << 24;
  /// The cardinality of a sort that is infinite, or has too many values to list.
  static constexpr uint64_t kMany = uint64_t{1} << 32;

  constexpr Sort() = default;
  static constexpr Sort boolean() { return {SortKind::Bool, 0}; }
  static constexpr Sort integer() { return {SortKind::Int, 0}; }
  static constexpr Sort real() { return {SortKind::Real, 0}; }
  static constexpr Sort string() { return {SortKind::String, 0}; }
  static constexpr Sort regex() { return {SortKind::RegLan, 0}; }
  /// `width` is positive. No term is wider than `kMaxWidth`.
  static constexpr Sort bit_vector(uint32_t width) {
    assert(width >= 1);
    return {SortKind::BitVec, width};
  }
  static constexpr Sort floating_point(FloatFormat format) {
    assert(format.is_valid());
    return {SortKind::Float, format.precision * kExponentChoices + format.exponent_bits};
  }
  static constexpr Sort rounding_mode() { return {SortKind::RoundingMode, 0}; }
  static Sort array(Sort index, Sort element);
  static Sort sequence(Sort element);
  static Sort set(Sort element);
  /// `symbol` is as SMT-LIB spells it. The same symbol and arguments give the same sort.
  static Sort uninterpreted(std::string symbol, std::vector<Sort> arguments = {});
  /// What stands for the argument at `position` in the declaration of a sort. It is uninterpreted.
  static Sort parameter(std::string symbol, uint32_t position);
  /// For datatype.cpp, which numbers the groups of declarations.
  static Sort datatype(uint32_t group, std::string symbol, std::vector<Sort> arguments);
  /// The inverse of `code()`.
  static constexpr Sort from_code(uint32_t code) {
    return {static_cast<SortKind>(code & kKindMask), code >> kKindBits};
  }

  constexpr SortKind kind() const { return static_cast<SortKind>(code_ & kKindMask); }
  constexpr bool is(SortKind other) const { return kind() == other; }
  constexpr bool is_numeric() const { return is(SortKind::Int) || is(SortKind::Real); }
  constexpr bool is_collection() const { return is(SortKind::Seq) || is(SortKind::Set); }
  constexpr bool is_container() const { return is(SortKind::Array) || is_collection(); }
  /// Whether its values are of the class Compound.
  constexpr bool is_compound() const { return is(SortKind::Datatype) || is_collection(); }
  /// Whether its values are made of other values.
  constexpr bool has_parts() const { return is(SortKind::Array) || is_compound(); }
  /// Whether a script must declare its symbol.
  constexpr bool is_declared() const {
    return is(SortKind::Uninterpreted) || is(SortKind::Datatype);
  }
  /// Zero unless this is a bit-vector.
  constexpr uint32_t width() const { return is(SortKind::BitVec) ? detail() : 0; }
  /// This must be a floating-point sort.
  constexpr FloatFormat format() const {
    assert(is(SortKind::Float));
    return {detail() % kExponentChoices, detail() / kExponentChoices};
  }
  /// The number of bits in Value::encoding. Zero unless this is Bool, RoundingMode, or a sort of
  /// bit-vectors or floats.
  constexpr uint32_t encoding_width() const {
    if (is(SortKind::Bool)) return 1;
    if (is(SortKind::RoundingMode)) return 3;
    return is(SortKind::Float) ? format().width() : width();
  }
  /// This must be an array sort.
  Sort index() const;
  /// This must be a container.
  Sort element() const;
  /// The sorts that follow the symbol, as Int does in `(Seq Int)`.
  std::span<const Sort> arguments() const;
  /// The name without the arguments. This must be a container or a declared sort.
  const std::string& symbol() const;
  /// The number that `datatype` was given.
  uint32_t group() const;
  /// The position, if this is a parameter.
  std::optional<uint32_t> parameter_position() const;
  /// The same symbol with as many other arguments.
  Sort with_arguments(std::vector<Sort> others) const;
  /// This sort with each parameter replaced by the sort at its position in `values`.
  Sort instantiated(std::span<const Sort> values) const;

  /// The sorts of the values that a value of this sort can hold, at any depth. This sort is among
  /// them only if it is a recursive datatype.
  std::vector<Sort> parts() const;
  /// How deep containers nest in a value.
  uint32_t depth() const;
  /// Whether every value can be a constant of a formula. A regular expression or an array is spelt
  /// with operators, and the solver must see each element of an uninterpreted sort by itself.
  bool has_literals() const;
  /// Whether the number of values is the same in every model.
  bool has_known_size() const;
  /// The number of values, capped at kMany.
  uint64_t cardinality() const;
  /// The word that identifies this sort. The code of a sort in the table may differ from run to
  /// run.
  constexpr uint32_t code() const { return code_; }
  /// The same in every run.
  uint64_t hash() const;

  /// The SMT-LIB spelling.
  std::string name() const;

  friend constexpr bool operator==(Sort, Sort) = default;

 private:
  static constexpr uint32_t kKindBits = 4;
  static constexpr uint32_t kKindMask = (1U << kKindBits) - 1;
  static constexpr uint32_t kExponentChoices = 64;
  static_assert(FloatFormat::kMostExponentBits < kExponentChoices);

  constexpr Sort(SortKind kind, uint32_t detail)
      : code_(detail << kKindBits | static_cast<uint32_t>(kind)) {}
  constexpr bool is_in_table() const { return is_container() || is_declared(); }
  constexpr uint32_t detail() const { return code_ >> kKindBits; }

  uint32_t code_ = 0;
};

}  // namespace rulesmith
