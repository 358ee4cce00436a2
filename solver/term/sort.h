#pragma once

#include <cassert>
#include <cstdint>
#include <string>

namespace rulesmith {

enum class SortKind : uint8_t { Bool, Int, Real, BitVec, String, RegLan, Array, Uninterpreted };

/// A sort in one word, so it needs no manager and compares by value. The low bits hold the kind.
/// The other bits hold a bit-vector's width, or for an array or an uninterpreted sort its number in
/// a table that the whole process shares. The default sort is Bool.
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
  static Sort array(Sort index, Sort element);
  /// `name` is as SMT-LIB spells it, and the same name gives the same sort.
  static Sort uninterpreted(std::string name);
  /// The inverse of `code()`.
  static constexpr Sort from_code(uint32_t code) {
    return {static_cast<SortKind>(code & kKindMask), code >> kKindBits};
  }

  constexpr SortKind kind() const { return static_cast<SortKind>(code_ & kKindMask); }
  constexpr bool is(SortKind other) const { return kind() == other; }
  constexpr bool is_numeric() const { return is(SortKind::Int) || is(SortKind::Real); }
  /// Zero unless this is a bit-vector.
  constexpr uint32_t width() const { return is(SortKind::BitVec) ? detail() : 0; }
  /// The sorts of the indices and elements. This must be an array sort.
  Sort index() const;
  Sort element() const;
  /// How deep arrays nest in this sort.
  uint32_t array_depth() const;
  /// The number of values, capped at kMany.
  uint64_t cardinality() const;
  /// The word that identifies this sort. The code of an array or an uninterpreted sort may differ
  /// from run to run.
  constexpr uint32_t code() const { return code_; }

  /// The SMT-LIB spelling.
  std::string name() const;

  friend constexpr bool operator==(Sort, Sort) = default;

 private:
  static constexpr uint32_t kKindBits = 4;
  static constexpr uint32_t kKindMask = (1U << kKindBits) - 1;

  constexpr Sort(SortKind kind, uint32_t detail)
      : code_(detail << kKindBits | static_cast<uint32_t>(kind)) {}
  constexpr uint32_t detail() const { return code_ >> kKindBits; }

  uint32_t code_ = 0;
};

}  // namespace rulesmith
