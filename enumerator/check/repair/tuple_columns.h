#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "enumerator/check/repair/problem.h"
#include "enumerator/terms/columns/program.h"

// A repair evaluates a few formulas on very many tuples, which column programs do at a few
// nanoseconds for each. This file turns tuples into the columns that such a program takes.

namespace rulesmith::repair {

/// One block of tuples, as a column for each position.
class TupleColumns {
 public:
  explicit TupleColumns(std::vector<Sort> sorts);

  std::span<const Sort> sorts() const { return sorts_; }
  /// `point` is below kMaxBlockPoints.
  void set(size_t point, Values tuple);
  /// Puts `tuple` at each of the first `points` points, and forgets all other tuples.
  void fill(Values tuple, size_t points);
  /// Appends the columns, from the point `first` on, which is a multiple of kPointsPerWord.
  void append_to(std::vector<const void*>& inputs, size_t first = 0) const;

 private:
  std::vector<Sort> sorts_;
  std::vector<BigVector<std::byte>> columns_;
  Boxes boxes_;
};

/// Whether `formula` is true at each of `tuples`, which have a value for each of `variables`. A
/// division by zero has some fixed value.
std::vector<bool> truths_at(TermStore& terms, TermId formula, Terms variables,
                            std::span<const Tuple* const> tuples);

/// Whether `term` may have an open result. A division by a constant has none, unless that is zero.
bool may_be_open(const TermStore& terms, TermId term);

}  // namespace rulesmith::repair
