#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solver/term/sort.h"

namespace rulesmith {

class Value;

/// An immutable array: a usual element, and the indices that have another. It is kept canonical, so
/// two are equal exactly when they agree at every index.
class ArrayValue {
 public:
  using Entry = std::pair<Value, Value>;

  /// No index stands twice in `entries`.
  ArrayValue(Sort sort, Value usual, std::vector<Entry> entries);

  Sort sort() const;
  const Value& usual() const;
  /// Sorted by index.
  std::span<const Entry> entries() const;
  const Value& select(const Value& index) const;
  ArrayValue store(const Value& index, const Value& element) const;
  uint64_t hash() const;

  friend bool operator==(const ArrayValue& a, const ArrayValue& b);

 private:
  struct Content;
  std::shared_ptr<const Content> content_;
};

}  // namespace rulesmith
