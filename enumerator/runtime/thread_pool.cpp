#include "enumerator/runtime/thread_pool.h"

#include <cassert>

#include "enumerator/runtime/machine.h"

namespace rulesmith {

ThreadPool::ThreadPool(unsigned helpers) {
  const auto start = [](void* pool) -> void* {
    static_cast<ThreadPool*>(pool)->help();
    return nullptr;
  };
  helpers_.reserve(helpers);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, worker_stack_bytes());
  while (helpers_.size() < helpers) {
    pthread_t helper{};
    const int error = pthread_create(&helper, &attributes, start, this);
    if (error != 0) break;
    helpers_.push_back(helper);
  }
  pthread_attr_destroy(&attributes);
}

ThreadPool::~ThreadPool() {
  {
    const std::scoped_lock lock(mutex_);
    is_closing_ = true;
  }
  job_posted_.notify_all();
  for (const pthread_t helper : helpers_) pthread_join(helper, nullptr);
}

void ThreadPool::run(Job job) {
  std::unique_lock lock(mutex_);
  assert(job_ == nullptr && busy_helpers_ == 0);
  job_ = &job;
  ++jobs_posted_;
  lock.unlock();
  job_posted_.notify_all();

  job(0);

  lock.lock();
  job_ = nullptr;
  helpers_idle_.wait(lock, [&] { return busy_helpers_ == 0; });
}

void ThreadPool::help() {
  std::unique_lock lock(mutex_);
  ++started_helpers_;
  const unsigned number = started_helpers_;
  uint64_t last_job = 0;
  while (true) {
    job_posted_.wait(lock,
                     [&] { return is_closing_ || (job_ != nullptr && jobs_posted_ != last_job); });
    if (is_closing_) return;
    last_job = jobs_posted_;
    const Job job = *job_;
    ++busy_helpers_;
    lock.unlock();

    job(number);

    lock.lock();
    --busy_helpers_;
    if (busy_helpers_ == 0) helpers_idle_.notify_one();
  }
}

}  // namespace rulesmith
