#include "enumerator/runtime/workers.h"

#include <atomic>
#include <stdexcept>
#include <vector>

#include <gtest/gtest.h>

namespace rulesmith::test {
namespace {

constexpr unsigned kThreads = 4;

TEST(Workers, RunEachTaskOnceAndGiveNoTwoThreadsOneNumber) {
  const Budget budget;
  Progress progress;
  Workers workers(kThreads, budget, progress);
  for (size_t tasks = 0; tasks < 300; ++tasks) {
    std::vector<int> runs(tasks);
    std::vector<std::atomic<bool>> is_busy(kThreads);
    workers.run(tasks, Workers::kNoProgress, [&](size_t task, unsigned worker) {
      EXPECT_FALSE(is_busy.at(worker).exchange(true));
      ++runs[task];
      is_busy[worker] = false;
    });
    EXPECT_EQ(runs, std::vector<int>(tasks, 1));
  }
}

TEST(Workers, PassOnTheExceptionOfAHelperAndCanGoOn) {
  const Budget budget;
  Progress progress;
  Workers workers(kThreads, budget, progress);
  std::atomic<bool> has_helper_come = false;
  const auto fail_on_helper = [&](size_t /*task*/, unsigned worker) {
    if (worker == 0) {
      has_helper_come.wait(false);
      return;
    }
    has_helper_come = true;
    has_helper_come.notify_one();
    throw std::range_error("from a helper");
  };
  EXPECT_THROW(workers.run(100, Workers::kNoProgress, fail_on_helper), std::range_error);

  std::atomic<size_t> sum = 0;
  workers.run(100, Workers::kNoProgress, [&](size_t task, unsigned /*worker*/) { sum += task; });
  EXPECT_EQ(sum, 4950U);
}

}  // namespace
}  // namespace rulesmith::test
