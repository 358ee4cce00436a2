#include "enumerator/runtime/workers.h"

#include <algorithm>
#include <atomic>
#include <future>

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "enumerator/runtime/machine.h"

// Implements Workers with a task arena of Intel's TBB.

namespace rulesmith {

#ifdef __SANITIZE_THREAD__
/// ThreadSanitizer cannot see how the threads of Debian's TBB wait for one another, and would
/// report races that are none. So a build with it uses plain threads.
static void run_on_plain_threads(unsigned count, size_t tasks, Workers::Task task) {
  std::atomic<size_t> next = 0;
  std::vector<std::future<void>> threads;
  for (unsigned worker = 0; worker < count; ++worker) {
    threads.push_back(std::async(std::launch::async, [&, worker] {
      while (true) {
        const size_t number = next.fetch_add(1);
        if (number >= tasks) return;
        task(number, worker);
      }
    }));
  }
  for (std::future<void>& thread : threads) thread.get();
}
#endif

struct Workers::Pool {
  explicit Pool(unsigned count)
      : thread_limit(tbb::global_control::max_allowed_parallelism, count),
        stack_size(tbb::global_control::thread_stack_size, worker_stack_bytes()),
        arena(static_cast<int>(count)) {}

  // These settings of TBB hold for as long as the objects live.
  tbb::global_control thread_limit;
  tbb::global_control stack_size;
  tbb::task_arena arena;
};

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
#ifdef __SANITIZE_THREAD__
  run_on_plain_threads(count_, tasks, run_one);
#else
  if (!pool_) pool_ = std::make_unique<Pool>(count_);
  pool_->arena.execute([&] {
    tbb::parallel_for(
        size_t{0}, tasks,
        [&](size_t number) {
          run_one(number, static_cast<unsigned>(tbb::this_task_arena::current_thread_index()));
        },
        tbb::simple_partitioner());
  });
#endif
}

void Workers::run_ranges(size_t items, size_t grain, double work, RangeTask task) {
  assert(grain > 0);
  const size_t ranges = (items + grain - 1) / grain;
  run(ranges, work, [&](size_t number, unsigned worker) {
    task(number * grain, std::min(items, (number + 1) * grain), worker);
  });
}

}  // namespace rulesmith
