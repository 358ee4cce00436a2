#pragma once

#include <cassert>
#include <cstdint>
#include <vector>

namespace rulesmith {

using NodeId = uint32_t;
constexpr NodeId kNoNode = UINT32_MAX;

/// The hash table in which congruence closure finds applications by *signature*: their operator and
/// the classes of their arguments. The caller computes hashes and compares signatures.
///
/// Buckets are linked lists through an array with one entry for each node. The search erases and
/// inserts the same nodes millions of times. Here that changes two links, whereas open addressing
/// would fill the table with tombstones.
class SignatureTable {
 public:
  /// Makes room for one more node.
  void grow() {
    entries_.emplace_back();
    if (entries_.size() * 2 <= buckets_.size()) return;
    buckets_.assign(buckets_.size() * 4, kNoNode);
    for (NodeId node = 0; node < entries_.size(); ++node) {
      if (contains(node)) insert(node, hash(node));
    }
  }

  bool contains(NodeId node) const { return entries_[node].in_table; }
  /// The hash with which `node` was last inserted.
  uint32_t hash(NodeId node) const { return entries_[node].hash; }

  /// A node in the table that has this hash and satisfies `matches`, or kNoNode.
  template <class Matches>
  NodeId find(uint32_t hash, const Matches& matches) {
    NodeId node = bucket(hash);
    while (node != kNoNode && !(entries_[node].hash == hash && matches(node)))
      node = entries_[node].next;
    return node;
  }

  void insert(NodeId node, uint32_t hash) {
    entries_[node] = {hash, bucket(hash), true};
    bucket(hash) = node;
  }

  void erase(NodeId node) {
    assert(contains(node));
    NodeId* link = &bucket(hash(node));
    while (*link != node) link = &entries_[*link].next;
    *link = entries_[node].next;
    entries_[node].in_table = false;
  }

 private:
  struct Entry {
    uint32_t hash = 0;
    NodeId next = kNoNode;
    bool in_table = false;
  };

  NodeId& bucket(uint32_t hash) { return buckets_[hash & (buckets_.size() - 1)]; }

  std::vector<Entry> entries_;
  std::vector<NodeId> buckets_ = std::vector<NodeId>(16, kNoNode);
};

}  // namespace rulesmith
