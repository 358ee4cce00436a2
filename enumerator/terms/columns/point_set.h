#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include <absl/container/inlined_vector.h>

#include "enumerator/terms/columns/column.h"

namespace rulesmith {

/// A set of the points on which terms are evaluated, as a bit set. The two sets of a binary
/// operation must have room for the same number of words.
class PointSet {
 public:
  explicit PointSet(size_t room) : words_((room + kPointsPerWord - 1) / kPointsPerWord) {}
  /// The points from 0 up to `count`.
  static PointSet first(size_t count) {
    PointSet set(count);
    for (size_t point = 0; point < count; ++point) set.insert(point);
    return set;
  }

  /// The points of this set at which a Boolean column is true.
  PointSet where(const void* column) const {
    PointSet set = *this;
    for (size_t i = 0; i < words_.size(); ++i) {
      set.words_[i] &= static_cast<const uint64_t*>(column)[i];
    }
    return set;
  }
  /// Adds those of the `count` points from `first_point` on at which a Boolean column is true. The
  /// column begins at `first_point`, and both numbers are multiples of kPointsPerWord.
  void insert_where(const void* column, size_t first_point, size_t count) {
    assert((first_point + count) / kPointsPerWord <= words_.size());
    for (size_t i = 0; i < count / kPointsPerWord; ++i) {
      words_[first_point / kPointsPerWord + i] |= static_cast<const uint64_t*>(column)[i];
    }
  }
  PointSet operator&(const PointSet& other) const { return where(other.words_.data()); }
  PointSet operator-(const PointSet& other) const {
    PointSet set = *this;
    for (size_t i = 0; i < words_.size(); ++i) set.words_[i] &= ~other.words_[i];
    return set;
  }

  void insert(size_t point) {
    assert(point / kPointsPerWord < words_.size());
    words_[point / kPointsPerWord] |= bit(point);
  }
  bool contains(size_t point) const { return (words_[point / kPointsPerWord] & bit(point)) != 0; }
  bool includes(const PointSet& other) const {
    return std::ranges::equal(words_, other.words_,
                              [](uint64_t a, uint64_t b) { return (b & ~a) == 0; });
  }
  bool empty() const { return std::ranges::all_of(words_, std::logical_not()); }
  size_t size() const { return shared_with(*this); }
  /// The size of the intersection with `other`.
  size_t shared_with(const PointSet& other) const {
    size_t count = 0;
    for (size_t i = 0; i < words_.size(); ++i) {
      count += static_cast<size_t>(std::popcount(words_[i] & other.words_[i]));
    }
    return count;
  }
  /// The members in ascending order, but no more than `most` of them.
  std::vector<size_t> members(size_t most = SIZE_MAX) const {
    std::vector<size_t> points;
    for (size_t i = 0; i < words_.size(); ++i) {
      for (uint64_t rest = words_[i]; rest != 0; rest &= rest - 1) {
        if (points.size() == most) return points;
        points.push_back(i * kPointsPerWord + static_cast<size_t>(std::countr_zero(rest)));
      }
    }
    return points;
  }

  friend bool operator==(const PointSet&, const PointSet&) = default;
  template <class Hash>
  friend Hash AbslHashValue(Hash hash, const PointSet& set) {
    return Hash::combine(std::move(hash), set.words_);
  }

 private:
  static uint64_t bit(size_t point) { return uint64_t{1} << point % kPointsPerWord; }

  absl::InlinedVector<uint64_t, 2> words_;
};

}  // namespace rulesmith
