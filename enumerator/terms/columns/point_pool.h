#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "enumerator/terms/columns/point_set.h"
#include "enumerator/terms/columns/term_columns.h"
#include "enumerator/terms/grammar/grammar.h"

namespace rulesmith {

/// Sample points, on which a condition is a set: the points that meet it. One condition implies
/// another, as far as the pool can tell, if its set is included in the other's. Any number of
/// threads may use the const methods, each with `columns` of its own.
class PointPool {
 public:
  /// Samples the variables of `grammar`, which must outlive the pool.
  PointPool(const Grammar& grammar, const TermStore& terms, uint64_t seed, const Budget& budget);

  Terms variables() const { return grammar_.variables; }
  const Points& points() const { return points_; }
  PointSet all() const { return PointSet::first(points_.size()); }

  /// The points that are no corner case for any of `chosen`: none is empty, zero or next to zero,
  /// and no two have the same value or magnitude.
  PointSet typical(Terms chosen) const;
  /// The points at which `formula` is true.
  PointSet where(const TermStore& terms, TermId formula, TermColumns& columns) const;
  /// Whether the truth of `formula` changes, at some point, with the result of a division by zero.
  bool depends_on_zero_divisor(const TermStore& terms, TermId formula, TermColumns& columns) const;
  /// The first `most` points of `set`, which must not be empty.
  InputColumns columns_of(const PointSet& set, size_t most) const;

  /// More points that meet `formula`, if `met` has too few to judge by. They are made by drawing
  /// some values again in the points of `met`, which meet it. This finds points that a fresh draw
  /// would seldom hit.
  Points draw_more(const TermStore& terms, TermId formula, const PointSet& met,
                   TermColumns& columns) const;
  /// Appends points. Sets that were made before are then too small to be used with new ones.
  void add(std::span<const Points> batches);

 private:
  const Grammar& grammar_;
  const Budget& budget_;
  uint64_t seed_;
  Points points_;
  InputColumns inputs_;
};

/// A grammar that has only the variables and the literals in `roots`, to make a pool from.
Grammar grammar_of_leaves(const TermStore& terms, Terms roots);

}  // namespace rulesmith
