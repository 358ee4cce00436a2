#pragma once

#include "enumerator/runtime/big_vector.h"
#include "enumerator/runtime/budget.h"
#include "enumerator/terms/columns/column.h"
#include "enumerator/terms/sampling/points.h"

namespace rulesmith {

/// The columns of the variables on all points, which are repeated to fill the last word.
class InputColumns {
 public:
  InputColumns(const Points& points, const Budget& budget);

  size_t point_count() const { return seeds_.size(); }
  /// `first_point` is a multiple of kPointsPerWord.
  const void* column(size_t variable, size_t first_point) const {
    return &columns_[variable][column_bytes(sorts_[variable], first_point)];
  }
  const uint64_t* seeds(size_t first_point) const { return &seeds_[first_point]; }

 private:
  std::vector<uint64_t> seeds_;
  std::vector<Sort> sorts_;
  std::vector<BigVector<std::byte>> columns_;
  Boxes boxes_;
};

}  // namespace rulesmith
