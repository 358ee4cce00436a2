#include "enumerator/terms/columns/column.h"

#include <algorithm>
#include <cassert>
#include <cstring>
#include <optional>
#include <span>
#include <vector>

#define XXH_INLINE_ALL
#include <xxhash.h>

// Conversions between cells and values, and the comparison and hashing of whole columns.

namespace rulesmith {
namespace {

template <class Cell>
const Cell& cell(const void* column, size_t point) {
  return static_cast<const Cell*>(column)[point];
}

template <class Cell>
void put(void* column, size_t point, Cell value) {
  static_cast<Cell*>(column)[point] = value;
}

void put_bit(void* column, size_t point, bool truth) {
  uint64_t& word = static_cast<uint64_t*>(column)[point / kPointsPerWord];
  const uint64_t bit = uint64_t{1} << point % kPointsPerWord;
  word = truth ? word | bit : word & ~bit;
}

String unpack(TextCell text) {
  String characters(text.length(), 0);
  for (size_t i = 0; i < characters.size(); ++i) characters[i] = text[i];
  return characters;
}

/// Empty if the text needs a box.
std::optional<TextCell> pack(const String& text) {
  if (text.size() > TextCell::kCapacity) return std::nullopt;
  TextCell packed{};
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] > UINT8_MAX) return std::nullopt;
    packed.bytes[i] = static_cast<uint8_t>(text[i]);
  }
  packed.bytes[TextCell::kCapacity] = static_cast<uint8_t>(text.size());
  return packed;
}

uint64_t pack(const ArrayValue& array) {
  const Sort sort = array.sort();
  uint64_t packed = 0;
  for (uint64_t index = 0; index < sort.index().cardinality(); ++index) {
    const Value& element = array.select(Value::numbered(sort.index(), index));
    packed |= element.encoding().to_unsigned<uint64_t>() << index * sort.element().width();
  }
  return packed;
}

ArrayValue unpack(Sort sort, uint64_t packed) {
  const uint32_t width = sort.element().width();
  std::vector<ArrayValue::Entry> entries;
  for (uint64_t index = 0; index < sort.index().cardinality(); ++index) {
    entries.emplace_back(Value::numbered(sort.index(), index),
                         BitVector(width, Integer::from_unsigned(packed >> index * width)));
  }
  return {sort, BitVector(width, 0), entries};
}

/// Compares boxed cells by their values. A repeat of the previous pair of cells is skipped, since a
/// padded column ends with many copies of one box.
template <class Cell>
bool same_cells(const void* first, const void* second, size_t points) {
  for (size_t i = 0; i < points; ++i) {
    const Cell a = cell<Cell>(first, i);
    const Cell b = cell<Cell>(second, i);
    const bool is_repeat = i > 0 && a == cell<Cell>(first, i - 1) && b == cell<Cell>(second, i - 1);
    if (is_repeat || a == b) continue;
    if (!a.is_boxed() || !b.is_boxed() || *a.box() != *b.box()) return false;
  }
  return true;
}

/// Hashes boxed cells by their values, and a column without boxes as plain bytes.
template <class Cell>
uint64_t hash_cells(const void* column, size_t points) {
  const std::span cells(static_cast<const Cell*>(column), points);
  if (std::ranges::none_of(cells, [](Cell c) { return c.is_boxed(); })) {
    return XXH3_64bits(column, cells.size_bytes());
  }

  uint64_t hash = 0;
  uint64_t cell_hash = 0;
  for (size_t i = 0; i < points; ++i) {
    if (i == 0 || cells[i] != cells[i - 1]) {
      cell_hash =
          cells[i].is_boxed() ? cells[i].box()->hash() : XXH3_64bits(&cells[i], sizeof(Cell));
    }
    hash = mix(hash, cell_hash);
  }
  return hash;
}

}  // namespace

bool is_packed_array(Sort sort) {
  constexpr uint32_t kWidestIndex = 6;
  const uint32_t index_width = sort.index().width();
  const uint32_t element_width = sort.element().width();
  return index_width > 0 && index_width <= kWidestIndex && element_width > 0 &&
         element_width << index_width <= 64;
}

Value load(Sort sort, const void* column, size_t point) {
  const Layout layout = layout_of(sort);
  switch (layout) {
    case Layout::Bits:
      return (cell<uint64_t>(column, point / kPointsPerWord) >> point % kPointsPerWord & 1) != 0;
    case Layout::Number: {
      const auto number = cell<NumberCell>(column, point);
      return number.is_boxed() ? *number.box() : Integer(number.value);
    }
    case Layout::Text: {
      const auto text = cell<TextCell>(column, point);
      return text.is_boxed() ? *text.box() : unpack(text);
    }
    case Layout::Boxed: return *cell<BoxedCell>(column, point).box();
    case Layout::U8:
    case Layout::U16:
    case Layout::U32:
    case Layout::U64:
    case Layout::U128: break;
  }
  if (sort.is(SortKind::Array)) return unpack(sort, cell<uint64_t>(column, point));
  return with_lane(layout, [&]<class Lane>(Lane) {
    return Value::of_encoding(sort, Integer::from_unsigned(cell<Lane>(column, point)));
  });
}

void store(Sort sort, void* column, size_t point, Value value, Boxes& boxes) {
  assert(value.sort() == sort);
  const auto box = [&] { return &boxes.emplace_back(std::move(value)); };
  const Layout layout = layout_of(sort);
  switch (layout) {
    case Layout::Bits: put_bit(column, point, value.boolean()); break;
    case Layout::Number: {
      const int64_t number = value.integer().to_int64().value_or(NumberCell::kLimit);
      put(column, point, NumberCell::fits(number) ? NumberCell{number} : NumberCell::boxing(box()));
      break;
    }
    case Layout::Text: {
      const std::optional<TextCell> packed = pack(value.string());
      put(column, point, packed ? *packed : TextCell::boxing(box()));
      break;
    }
    case Layout::Boxed: put(column, point, BoxedCell{box()}); break;
    case Layout::U8:
    case Layout::U16:
    case Layout::U32:
    case Layout::U64:
    case Layout::U128:
      if (sort.is(SortKind::Array)) {
        put(column, point, pack(value.array()));
        break;
      }
      with_lane(layout, [&]<class Lane>(Lane) {
        put(column, point, value.encoding().to_unsigned<Lane>());
      });
      break;
  }
}

void pad_column(Sort sort, void* column, size_t distinct, size_t points) {
  assert(distinct > 0 && distinct <= points);
  if (sort == Sort::boolean()) {
    const bool last = load(sort, column, distinct - 1).boolean();
    for (size_t point = distinct; point < points; ++point) put_bit(column, point, last);
    return;
  }

  // Each copy doubles the run of equal cells that starts at `last`.
  const size_t cell_bytes = column_bytes(sort, 8) / 8;
  std::byte* last = static_cast<std::byte*>(column) + (distinct - 1) * cell_bytes;
  const size_t total = (points - distinct + 1) * cell_bytes;
  for (size_t done = cell_bytes; done < total; done *= 2) {
    std::memcpy(last + done, last, std::min(done, total - done));
  }
}

bool same_columns(Sort sort, const void* a, const void* b, size_t points) {
  if (std::memcmp(a, b, column_bytes(sort, points)) == 0) return true;
  switch (layout_of(sort)) {
    case Layout::Number: return same_cells<NumberCell>(a, b, points);
    case Layout::Text: return same_cells<TextCell>(a, b, points);
    case Layout::Boxed: return same_cells<BoxedCell>(a, b, points);
    case Layout::Bits:
    case Layout::U8:
    case Layout::U16:
    case Layout::U32:
    case Layout::U64:
    case Layout::U128: break;
  }
  return false;
}

uint64_t hash_column(Sort sort, const void* column, size_t points) {
  switch (layout_of(sort)) {
    case Layout::Number: return hash_cells<NumberCell>(column, points);
    case Layout::Text: return hash_cells<TextCell>(column, points);
    case Layout::Boxed: return hash_cells<BoxedCell>(column, points);
    case Layout::Bits:
    case Layout::U8:
    case Layout::U16:
    case Layout::U32:
    case Layout::U64:
    case Layout::U128: break;
  }
  return XXH3_64bits(column, column_bytes(sort, points));
}

}  // namespace rulesmith
