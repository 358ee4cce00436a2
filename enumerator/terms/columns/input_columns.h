#pragma once

#include <cassert>
#include <cstddef>
#include <vector>

#include "enumerator/runtime/big_vector.h"
#include "enumerator/runtime/budget.h"
#include "enumerator/terms/columns/column.h"
#include "enumerator/terms/sampling/points.h"

namespace rulesmith {

/// The columns of the variables on all points. If the number of points is not a multiple of
/// kPointsPerWord, the first points are repeated to fill the last word.
class InputColumns {
 public:
  InputColumns(const Points& points, const Budget& budget);
  /// Cells may point to `boxes_`, so a copy would point into the original.
  InputColumns(const InputColumns&) = delete;
  InputColumns& operator=(const InputColumns&) = delete;
  InputColumns(InputColumns&&) noexcept = default;
  InputColumns& operator=(InputColumns&&) noexcept = default;
  ~InputColumns() = default;

  size_t variable_count() const { return columns_.size(); }
  size_t point_count() const { return seeds_.size(); }
  /// The cells of `variable` from `first_point` on, which must be a multiple of kPointsPerWord.
  const void* column(size_t variable, size_t first_point) const {
    assert(variable < columns_.size());
    assert(first_point % kPointsPerWord == 0);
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
