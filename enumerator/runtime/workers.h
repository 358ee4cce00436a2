#pragma once

#include <cassert>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <absl/functional/function_ref.h>

#include "enumerator/runtime/budget.h"
#include "enumerator/runtime/progress.h"

namespace rulesmith {

class ThreadPool;

/// The threads of a run. A parallel loop checks the budget before each task, so it may throw
/// Stopped, and it reports its progress.
class Workers {
 public:
  /// A task gets the number of its worker, below `count()`, with which it may index scratch space.
  using Task = absl::FunctionRef<void(size_t task, unsigned worker)>;
  using RangeTask = absl::FunctionRef<void(size_t begin, size_t end, unsigned worker)>;

  /// The `work` of a loop that is too quick to move the progress bar.
  static constexpr double kNoProgress = 0;
  /// The `work` of a phase that is just one loop, and of that loop.
  static constexpr double kWholePhase = 1;

  Workers(unsigned count, const Budget& budget, Progress& progress);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  unsigned count() const { return count_; }
  const Budget& budget() const { return budget_; }

  /// Resets the progress for a phase that expects `work`. `size` is the size of the terms that the
  /// phase is about, if it is about one size.
  void begin_phase(std::optional<uint32_t> size, double work);
  /// Adds work that could not be foreseen.
  void expect_more(double work) { progress_.expected += work; }

  /// Runs the tasks numbered below `tasks`, in any order. Together they are `work` of the progress.
  /// If one throws, no more are begun, and the exception is passed on. A task must not start a loop
  /// on the same workers.
  void run(size_t tasks, double work, Task task);
  /// Splits the numbers below `items` into ranges of `grain` items, of which the last may be
  /// shorter, and runs `task` on each range.
  void run_ranges(size_t items, size_t grain, double work, RangeTask task);

  /// Calls `find(item, results)` for each number below `items`, in parallel. Returns all that the
  /// calls have appended to `results`, in the order of the items.
  template <class Result, class Find>
  std::vector<Result> collect(size_t items, size_t grain, double work, const Find& find) {
    assert(grain > 0);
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
  unsigned count_;
  const Budget& budget_;
  Progress& progress_;
  std::unique_ptr<ThreadPool> pool_;  // Started by the first loop that is worth sharing.
};

}  // namespace rulesmith
