#include "enumerator/runtime/workers.h"

#include <algorithm>
#include <atomic>
#include <exception>

#include "enumerator/runtime/thread_pool.h"

// Implements Workers. Each thread takes the next task from one counter, until none is left.

namespace rulesmith {

Workers::Workers(unsigned count, const Budget& budget, Progress& progress)
    : count_(count), budget_(budget), progress_(progress) {}

Workers::~Workers() = default;

void Workers::begin_phase(std::optional<uint32_t> size, double work) {
  progress_.size = size.value_or(Progress::kNoSize);
  progress_.done = 0;
  progress_.expected = work;
}

void Workers::run(size_t tasks, double work, Task task) {
  const auto run_one = [&](size_t number, unsigned worker) {
    budget_.check();
    task(number, worker);
    if (work > 0) progress_.done += work / static_cast<double>(tasks);
  };

  if (count_ == 1 || tasks <= 1) {
    for (size_t number = 0; number < tasks; ++number) run_one(number, 0);
    return;
  }

  std::atomic<size_t> next = 0;
  std::atomic_flag has_failed;
  std::exception_ptr first_error;
  if (!pool_) pool_ = std::make_unique<ThreadPool>(count_ - 1);
  pool_->run([&](unsigned worker) {
    try {
      while (!has_failed.test()) {
        const size_t number = next.fetch_add(1);
        if (number >= tasks) return;
        run_one(number, worker);
      }
    } catch (...) {
      const bool is_first = !has_failed.test_and_set();
      if (is_first) first_error = std::current_exception();
    }
  });
  if (first_error) std::rethrow_exception(first_error);
}

void Workers::run_ranges(size_t items, size_t grain, double work, RangeTask task) {
  assert(grain > 0);
  const size_t ranges = (items + grain - 1) / grain;
  run(ranges, work, [&](size_t number, unsigned worker) {
    task(number * grain, std::min(items, (number + 1) * grain), worker);
  });
}

}  // namespace rulesmith
