#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <vector>

#include <absl/functional/function_ref.h>
#include <pthread.h>

namespace rulesmith {

/// Threads that sleep until they are asked to help with a job.
class ThreadPool {
 public:
  /// Gets the number of the thread that calls it, and must not throw.
  using Job = absl::FunctionRef<void(unsigned thread)>;

  /// Starts `helpers` threads, or as many of them as the system allows. They are numbered from 1.
  explicit ThreadPool(unsigned helpers);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  /// Calls `job` on this thread, with the number 0, and on each helper that wakes up before that
  /// call has ended. Returns when all calls have. The pool runs one job at a time.
  void run(Job job);

 private:
  void help();

  std::mutex mutex_;
  std::condition_variable job_posted_;
  std::condition_variable helpers_idle_;
  const Job* job_ = nullptr;  // Null unless helpers may still join.
  uint64_t jobs_posted_ = 0;
  unsigned started_helpers_ = 0;
  unsigned busy_helpers_ = 0;
  bool is_closing_ = false;
  std::vector<pthread_t> helpers_;  // Unlike std::thread, these can be given a large stack.
};

}  // namespace rulesmith
