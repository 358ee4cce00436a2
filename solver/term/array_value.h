#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "solver/term/sort.h"

namespace rulesmith {

class Value;

/// An immutable array: a default ("usual") element, and the indices that hold another element. The
/// representation is canonical, so two arrays are equal exactly when they agree at every index. A
/// store shares most of its memory with the array that it changes, and takes logarithmic time.
class ArrayValue {
 public:
  using Entry = std::pair<Value, Value>;

  /// The array of sort `sort` that holds `usual` wherever `entries` says nothing. Each entry is an
  /// index and its element, and no index occurs twice.
  ArrayValue(Sort sort, const Value& usual, const std::vector<Entry>& entries);

  Sort sort() const;
  /// The most frequent element, which need not be the one given to the constructor.
  const Value& usual() const;
  /// The indices whose element is not the usual one, in ascending order, with their elements.
  std::vector<Entry> entries() const;
  const Value& select(const Value& index) const;
  ArrayValue store(const Value& index, const Value& element) const;
  uint64_t hash() const;

  friend bool operator==(const ArrayValue& a, const ArrayValue& b);
  /// Some fixed order on the arrays of one sort.
  friend std::weak_ordering operator<=>(const ArrayValue& a, const ArrayValue& b);

 private:
  struct Content;
  explicit ArrayValue(Content content);

  std::shared_ptr<const Content> content_;
};

}  // namespace rulesmith
