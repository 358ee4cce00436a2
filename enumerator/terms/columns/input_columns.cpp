#include "enumerator/terms/columns/input_columns.h"

// Packs the values of the variables into columns.

namespace rulesmith {

InputColumns::InputColumns(const Points& points, const Budget& budget) {
  // The number of points is rounded up to whole words, by starting over at the first point.
  const size_t count = (points.size() + kPointsPerWord - 1) / kPointsPerWord * kPointsPerWord;
  for (size_t i = 0; i < count; ++i) seeds_.push_back(points.seeds[i % points.size()]);

  const size_t distinct = count - points.copies;
  for (const std::vector<Value>& values : points.values) {
    if (values.empty()) break;
    budget.check();
    const Sort sort = values.front().sort();
    sorts_.push_back(sort);
    BigVector<std::byte>& column = columns_.emplace_back(column_bytes(sort, count), std::byte{0});
    for (size_t i = 0; i < distinct; ++i) {
      const size_t point = i < values.size() ? i : i % values.size();
      store(sort, column.data(), i, values[point], boxes_);
    }
    pad_column(sort, column.data(), distinct, count);
  }
}

}  // namespace rulesmith
