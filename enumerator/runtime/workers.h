#pragma once

#include <memory>
#include <vector>

#include <absl/functional/function_ref.h>

#include "enumerator/runtime/budget.h"
#include "enumerator/runtime/progress.h"

namespace rulesmith {

/// The threads of a run. Every loop that they share looks at the budget and reports progress.
class Workers {
 public:
  /// Gets the number of its worker, below `count()`, with which it may index scratch space.
  using Task = absl::FunctionRef<void(size_t task, unsigned worker)>;
  using RangeTask = absl::FunctionRef<void(size_t begin, size_t end, unsigned worker)>;

  Workers(unsigned count, const Budget& budget, Progress& progress);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  unsigned count() const { return count_; }
  const Budget& budget() const { return budget_; }

  /// Starts the progress afresh, on the terms of `size`, or on something else if there is none.
  void begin_phase(std::optional<uint32_t> size, double work);
  /// Adds work that could not be foreseen.
  void expect_more(double work) { progress_.expected += work; }

  /// Runs the tasks numbered below `tasks`, in any order. Together they are `work` of the progress.
  void run(size_t tasks, double work, Task task);
  /// Covers the numbers below `items` with ranges of `grain` items.
  void run_ranges(size_t items, size_t grain, double work, RangeTask task);

  /// What `find(item, results)` appends for each item, in the order of the items.
  template <class Result, class Find>
  std::vector<Result> collect(size_t items, size_t grain, double work, const Find& find) {
    std::vector<std::vector<Result>> batches(items / grain + 1);
    run_ranges(items, grain, work, [&](size_t begin, size_t end, unsigned /*worker*/) {
      std::vector<Result> batch;
      for (size_t item = begin; item < end; ++item) find(item, batch);
      batches[begin / grain] = std::move(batch);
    });
    std::vector<Result> all;
    for (const std::vector<Result>& batch : batches)
      all.insert(all.end(), batch.begin(), batch.end());
    return all;
  }

 private:
  struct Pool;

  unsigned count_;
  const Budget& budget_;
  Progress& progress_;
  std::unique_ptr<Pool> pool_;  // Started by the first loop that is worth sharing.
};

}  // namespace rulesmith
