#include "enumerator/terms/columns/input_columns.h"

namespace rulesmith {

InputColumns::InputColumns(const Points& points, const Budget& budget) {
  const size_t count = (points.size() + kPointsPerWord - 1) / kPointsPerWord * kPointsPerWord;
  for (size_t i = 0; i < count; ++i) seeds_.push_back(points.seeds[i % points.size()]);
  for (const std::vector<Value>& values : points.values) {
    if (values.empty()) break;
    budget.check();
    const Sort sort = sorts_.emplace_back(values.front().sort());
    auto& column = columns_.emplace_back(column_bytes(sort, count), std::byte{0});
    for (size_t i = 0; i < count - points.copies; ++i)
      store(sort, column.data(), i, values[i < values.size() ? i : i % values.size()], boxes_);
    pad_column(sort, column.data(), count - points.copies, count);
  }
}

}  // namespace rulesmith
