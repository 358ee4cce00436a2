#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <deque>

#include "solver/term/value.h"

// A column is the values of one term on a block of points, with one cell for each point. A value
// that does not fit its cell is boxed: the cell then points to a Value. Equal values have equal
// cells unless they are boxed, so most columns compare and hash as plain bytes.

namespace rulesmith {

/// A block is a multiple of this many points, so no kernel needs a loop for a remainder.
constexpr size_t kPointsPerWord = 64;
constexpr size_t kMaxBlockPoints = 1024;

/// The type of a column's cells. Bits is one bit for each Bool. U8 to U128 are lanes: the encoding
/// of a bit-vector, a float or a rounding mode is held in the narrowest unsigned integer that fits,
/// with zeros above its width. The others are NumberCell, TextCell and BoxedCell. The order is from
/// the cheapest to the dearest to compute with.
enum class Layout : uint8_t { Bits, U8, U16, U32, U64, U128, Number, Text, Boxed };

/// Whether `sort` is an array from bit-vectors to bit-vectors whose elements fit in 64 bits
/// together. Its cell then holds them side by side, the one at index 0 lowest.
bool is_packed_array(Sort sort);

inline Layout layout_of(Sort sort) {
  switch (sort.kind()) {
    case SortKind::Bool: return Layout::Bits;
    case SortKind::Int: return Layout::Number;
    case SortKind::String: return Layout::Text;
    case SortKind::BitVec:
    case SortKind::Float:
    case SortKind::RoundingMode:
      if (sort.encoding_width() > 128) return Layout::Boxed;
      // The widths up to 8, 16, 32, 64 and 128 give U8 and the four layouts after it.
      return static_cast<Layout>(1 + std::bit_width((sort.encoding_width() - 1) / 8));
    case SortKind::Array: return is_packed_array(sort) ? Layout::U64 : Layout::Boxed;
    case SortKind::Real:
    case SortKind::RegLan:
    case SortKind::Datatype:
    case SortKind::Seq:
    case SortKind::Set:
    case SortKind::Uninterpreted: break;
  }
  return Layout::Boxed;
}

constexpr bool is_lane(Layout layout) { return layout >= Layout::U8 && layout <= Layout::U128; }

/// The size of `points` cells, which must be a multiple of eight.
inline size_t column_bytes(Sort sort, size_t points) {
  constexpr std::array<size_t, 9> kCellBits{1, 8, 16, 32, 64, 128, 64, 128, 64};  // By Layout.
  static_assert(kCellBits.size() == static_cast<size_t>(Layout::Boxed) + 1);
  return points / 8 * kCellBits[static_cast<size_t>(layout_of(sort))];
}

/// Calls `visit` with a zero of the unsigned type of `layout`, which must be a lane.
template <class Visit>
auto with_lane(Layout layout, const Visit& visit) {
  switch (layout) {
    case Layout::U8: return visit(uint8_t{});
    case Layout::U16: return visit(uint16_t{});
    case Layout::U32: return visit(uint32_t{});
    case Layout::U64: return visit(uint64_t{});
    case Layout::U128: return visit(Uint128{});
    case Layout::Bits:
    case Layout::Number:
    case Layout::Text:
    case Layout::Boxed: break;
  }
  std::abort();
}

/// An Int: the number itself if it fits in 63 bits, so that a sum of two cannot overflow. Otherwise
/// it is the address of a box with bit 62 set, which no address has by itself.
struct NumberCell {
  static constexpr int64_t kLimit = int64_t{1} << 62;

  static constexpr bool fits(int64_t number) { return number >= -kLimit && number < kLimit; }
  static NumberCell boxing(const Value* box) { return {std::bit_cast<int64_t>(box) | kLimit}; }
  bool is_boxed() const { return value >= kLimit; }
  const Value* box() const { return std::bit_cast<const Value*>(value ^ kLimit); }
  friend bool operator==(NumberCell, NumberCell) = default;

  int64_t value;
};

/// A String: up to 15 characters below 256, then zeros, and the length in the last byte. Any other
/// string has the address of its box in the first bytes, and kBoxed in the last.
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

/// A cell for any sort that has no layout of its own.
struct BoxedCell {
  static bool is_boxed() { return true; }
  const Value* box() const { return value; }
  friend bool operator==(BoxedCell, BoxedCell) = default;

  const Value* value;
};

/// Owns the values that do not fit their cells. It must outlive the columns that point to them.
using Boxes = std::deque<Value>;

/// Reads and writes one cell. `store` puts a value that does not fit the cell into `boxes`.
Value load(Sort sort, const void* column, size_t point);
void store(Sort sort, void* column, size_t point, Value value, Boxes& boxes);

/// Fills the cells from `distinct` up to `points` with copies of the cell before them.
void pad_column(Sort sort, void* column, size_t distinct, size_t points);

/// Whether two columns hold equal values at every point; such columns have equal hashes. Regular
/// expressions are compared by their syntax here. probes.h compares them by the words they accept.
bool same_columns(Sort sort, const void* a, const void* b, size_t points);
uint64_t hash_column(Sort sort, const void* column, size_t points);

}  // namespace rulesmith
