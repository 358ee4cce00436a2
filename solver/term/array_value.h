#pragma once

#include <compare>
#include <memory>
#include <vector>

#include "solver/term/sort.h"

namespace rulesmith {

class Value;

/// An immutable array: a usual element, and the indices that have another. It is kept canonical, so
/// two are equal exactly when they agree at every index. A store shares most of its memory with the
/// array that it changes, and takes logarithmic time.
class ArrayValue {
 public:
  using Entry = std::pair<Value, Value>;

  /// No index stands twice in `entries`.
  ArrayValue(Sort sort, const Value& usual, const std::vector<Entry>& entries);

  Sort sort() const;
  const Value& usual() const;
  /// Sorted by index.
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
