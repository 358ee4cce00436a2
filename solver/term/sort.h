#pragma once

#include <cstdint>
#include <string>

namespace rulesmith {

enum class SortKind : uint8_t { Bool, Int, Real, BitVec, String, RegLan };

/// A sort in one word, so it needs no manager and compares by value.
class Sort {
 public:
  static constexpr uint32_t kMaxWidth = 1U << 24;

  constexpr Sort() = default;
  static constexpr Sort boolean() { return {SortKind::Bool, 0}; }
  static constexpr Sort integer() { return {SortKind::Int, 0}; }
  static constexpr Sort real() { return {SortKind::Real, 0}; }
  static constexpr Sort string() { return {SortKind::String, 0}; }
  static constexpr Sort regex() { return {SortKind::RegLan, 0}; }
  /// `width` is from 1 to `kMaxWidth`.
  static constexpr Sort bit_vector(uint32_t width) { return {SortKind::BitVec, width}; }

  constexpr SortKind kind() const { return static_cast<SortKind>(code_ & kKindMask); }
  constexpr bool is(SortKind other) const { return kind() == other; }
  constexpr bool is_numeric() const { return is(SortKind::Int) || is(SortKind::Real); }
  constexpr uint32_t width() const { return code_ >> kKindBits; }
  constexpr uint32_t code() const { return code_; }

  /// The SMT-LIB spelling.
  std::string name() const {
    switch (kind()) {
      case SortKind::Bool: return "Bool";
      case SortKind::Int: return "Int";
      case SortKind::Real: return "Real";
      case SortKind::String: return "String";
      case SortKind::RegLan: return "RegLan";
      case SortKind::BitVec: break;
    }
    return "(_ BitVec " + std::to_string(width()) + ")";
  }

  friend constexpr bool operator==(Sort, Sort) = default;

 private:
  static constexpr uint32_t kKindBits = 4;
  static constexpr uint32_t kKindMask = (1U << kKindBits) - 1;

  constexpr Sort(SortKind kind, uint32_t width)
      : code_(width << kKindBits | static_cast<uint32_t>(kind)) {}

  uint32_t code_ = 0;
};

}  // namespace rulesmith
