#include "solver/term/value_map.h"

// The treap behind ValueMap: a search tree by key that is also a heap by priority. A change copies
// the nodes on one path from the root, and shares all others with the old map.

namespace rulesmith {

/// An entry, which all the versions of a map share.
struct ValueMap::Item {
  Value key;
  Value value;
  uint64_t priority = key.hash();
  uint64_t hash = mix(priority, value.hash());

  /// Whether this item belongs nearer to the root than `other`.
  bool outranks(const Item& other) const {
    return priority != other.priority ? priority > other.priority : key < other.key;
  }
};

struct ValueMap::Node {
  std::shared_ptr<const Item> item;
  ValueMap below;  // The smaller keys.
  ValueMap above;  // The larger keys.
  size_t size = below.size() + 1 + above.size();
  /// A sum, so it does not depend on the shape of the tree.
  uint64_t hash = below.hash() + item->hash + above.hash();
};

ValueMap::ValueMap(std::shared_ptr<const Item> item, ValueMap below, ValueMap above)
    : root_(std::make_shared<const Node>(
          Node{.item = std::move(item), .below = std::move(below), .above = std::move(above)})) {}

size_t ValueMap::size() const { return root_ ? root_->size : 0; }
uint64_t ValueMap::hash() const { return root_ ? root_->hash : 0; }

const Value* ValueMap::find(const Value& key) const {
  const Node* node = root_.get();
  while (node != nullptr) {
    const std::weak_ordering order = key <=> node->item->key;
    if (std::is_eq(order)) return &node->item->value;
    const ValueMap& subtree = std::is_lt(order) ? node->below : node->above;
    node = subtree.root_.get();
  }
  return nullptr;
}

ValueMap ValueMap::with(const Value& key, const Value& value) const {
  return insert(std::make_shared<const Item>(Item{.key = key, .value = value}));
}

/// The item becomes a leaf, and is then rotated up for as long as it outranks its parent.
ValueMap ValueMap::insert(const std::shared_ptr<const Item>& item) const {
  if (!root_) return {item, {}, {}};
  const Node& top = *root_;
  const std::weak_ordering order = item->key <=> top.item->key;
  if (std::is_eq(order)) return {item, top.below, top.above};

  if (std::is_lt(order)) {
    const ValueMap below = top.below.insert(item);
    const Node& child = *below.root_;
    if (top.item->outranks(*child.item)) return {top.item, below, top.above};
    return {child.item, child.below, {top.item, child.above, top.above}};
  }

  const ValueMap above = top.above.insert(item);
  const Node& child = *above.root_;
  if (top.item->outranks(*child.item)) return {top.item, top.below, above};
  return {child.item, {top.item, top.below, child.below}, child.above};
}

ValueMap ValueMap::without(const Value& key) const {
  if (!root_) return {};
  const Node& top = *root_;
  const std::weak_ordering order = key <=> top.item->key;
  if (std::is_eq(order)) return join(top.below, top.above);
  if (std::is_lt(order)) return {top.item, top.below.without(key), top.above};
  return {top.item, top.below, top.above.without(key)};
}

/// The union of two maps. Every key of `below` must be less than every key of `above`.
ValueMap ValueMap::join(const ValueMap& below, const ValueMap& above) {
  if (!below.root_) return above;
  if (!above.root_) return below;
  const Node& left = *below.root_;
  const Node& right = *above.root_;
  if (left.item->outranks(*right.item)) return {left.item, left.below, join(left.above, above)};
  return {right.item, join(below, right.below), right.above};
}

std::vector<ValueMap::Entry> ValueMap::entries() const {
  std::vector<Entry> all;
  all.reserve(size());
  append_entries(all);
  return all;
}

void ValueMap::append_entries(std::vector<Entry>& entries) const {
  if (!root_) return;
  root_->below.append_entries(entries);
  entries.emplace_back(root_->item->key, root_->item->value);
  root_->above.append_entries(entries);
}

bool operator==(const ValueMap& a, const ValueMap& b) {
  if (a.root_ == b.root_) return true;
  if (a.size() != b.size() || a.hash() != b.hash()) return false;
  // Equal maps have the same shape, so they can be compared node by node.
  const ValueMap::Node& left = *a.root_;
  const ValueMap::Node& right = *b.root_;
  return left.item->key == right.item->key && left.item->value == right.item->value &&
         left.below == right.below && left.above == right.above;
}

}  // namespace rulesmith
