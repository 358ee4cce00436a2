#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "solver/term/value.h"

namespace rulesmith {

/// An immutable map between values. A changed copy takes logarithmic time and memory.
///
/// The map is a treap (Seidel and Aragon, "Randomized Search Trees", 1996) whose priorities are the
/// hashes of the keys. So its shape depends only on what it holds, and not on the order of changes.
class ValueMap {
 public:
  using Entry = std::pair<Value, Value>;

  ValueMap() = default;

  size_t size() const;
  uint64_t hash() const;
  /// Null if the key is not there.
  const Value* find(const Value& key) const;
  /// A copy in which `key` maps to `value`, whether or not this map has the key.
  ValueMap with(const Value& key, const Value& value) const;
  ValueMap without(const Value& key) const;
  /// Sorted by key.
  std::vector<Entry> entries() const;

  friend bool operator==(const ValueMap& a, const ValueMap& b);

 private:
  struct Item;
  struct Node;

  ValueMap(std::shared_ptr<const Item> item, ValueMap below, ValueMap above);
  static ValueMap join(const ValueMap& below, const ValueMap& above);
  ValueMap insert(const std::shared_ptr<const Item>& item) const;
  void append_entries(std::vector<Entry>& entries) const;

  std::shared_ptr<const Node> root_;
};

}  // namespace rulesmith
