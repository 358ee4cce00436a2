#pragma once

#include <array>
#include <bit>
#include <deque>

#include "solver/term/value.h"

// A column is the values of one term on a block of points, one cell for each. Equal values have
// equal cells unless they are boxed, so columns compare and hash as bytes.

namespace rulesmith {

/// A block is a multiple of this many points, so no kernel needs a loop for a remainder.
constexpr size_t kPointsPerWord = 64;
constexpr size_t kMaxBlockPoints = 1024;

enum class Layout : uint8_t { Bits, U8, U16, U32, U64, U128, Number, Text, Boxed };

constexpr Layout layout_of(Sort sort) {
  switch (sort.kind()) {
    case SortKind::Bool: return Layout::Bits;
    case SortKind::Int: return Layout::Number;
    case SortKind::String: return Layout::Text;
    case SortKind::BitVec:
      if (sort.width() > 128) return Layout::Boxed;
      return static_cast<Layout>(1 + std::bit_width((sort.width() - 1) / 8));
    default: return Layout::Boxed;
  }
}

constexpr bool is_lane(Layout layout) { return layout >= Layout::U8 && layout <= Layout::U128; }

constexpr size_t column_bytes(Sort sort, size_t points) {
  constexpr std::array<size_t, 9> kCellBits{1, 8, 16, 32, 64, 128, 64, 128, 64};
  return points / 8 * kCellBits[static_cast<size_t>(layout_of(sort))];
}

/// Calls `visit` with a zero of the unsigned type of a layout for bit-vectors.
template <class Visit>
auto with_lane(Layout layout, const Visit& visit) {
  switch (layout) {
    case Layout::U8: return visit(uint8_t{});
    case Layout::U16: return visit(uint16_t{});
    case Layout::U32: return visit(uint32_t{});
    case Layout::U64: return visit(uint64_t{});
    default: return visit(Uint128{});
  }
}

/// An Int: the number itself if it fits in 63 bits, so that a sum of two cannot overflow.
struct NumberCell {
  static constexpr int64_t kLimit = int64_t{1} << 62;

  static constexpr bool fits(int64_t number) { return number >= -kLimit && number < kLimit; }
  static NumberCell boxing(const Value* box) { return {std::bit_cast<int64_t>(box) | kLimit}; }
  bool is_boxed() const { return value >= kLimit; }
  const Value* box() const { return std::bit_cast<const Value*>(value ^ kLimit); }
  friend bool operator==(NumberCell, NumberCell) = default;

  int64_t value;
};

/// A String: up to 15 characters below 256, then zeros, and the length in the last byte.
struct TextCell {
  using Bytes [[gnu::vector_size(16)]] = uint8_t;
  static constexpr uint8_t kCapacity = 15;
  static constexpr uint8_t kBoxed = 0xff;

  static TextCell boxing(const Value* box) {
    TextCell cell{std::bit_cast<Bytes>(std::array<const Value*, 2>{box})};
    cell.bytes[kCapacity] = kBoxed;
    return cell;
  }
  bool is_boxed() const { return length() == kBoxed; }
  const Value* box() const { return std::bit_cast<std::array<const Value*, 2>>(bytes)[0]; }
  uint8_t length() const { return bytes[kCapacity]; }
  char32_t operator[](size_t place) const { return bytes[place]; }
  friend bool operator==(TextCell a, TextCell b) {
    return std::bit_cast<Uint128>(a) == std::bit_cast<Uint128>(b);
  }

  Bytes bytes;
};

struct BoxedCell {
  static bool is_boxed() { return true; }
  const Value* box() const { return value; }
  friend bool operator==(BoxedCell, BoxedCell) = default;

  const Value* value;
};

/// Owns the values that do not fit their cells. It must outlive the columns that point to them.
using Boxes = std::deque<Value>;

Value load(Sort sort, const void* column, size_t point);
void store(Sort sort, void* column, size_t point, Value value, Boxes& boxes);

/// Copies the last of the first `distinct` cells to all the others.
void pad_column(Sort sort, void* column, size_t distinct, size_t points);

/// Regular expressions are compared by their syntax here; see probes.h.
bool same_columns(Sort sort, const void* a, const void* b, size_t points);
uint64_t hash_column(Sort sort, const void* column, size_t points);

}  // namespace rulesmith
