#include "enumerator/runtime/machine.h"

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <thread>

#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

// Reads the limits and the use of memory from /proc, from the control groups and from getrlimit.

namespace rulesmith {
namespace {

constexpr uint64_t kUnlimited = UINT64_MAX;

/// The limit from before `enlarge_stack`, if that was called.
std::optional<rlimit> first_stack_limit;

uint64_t page_bytes() { return static_cast<uint64_t>(sysconf(_SC_PAGESIZE)); }

/// The number in the file. A file that is missing or says "max" sets no limit.
uint64_t limit_in(const std::filesystem::path& file) {
  std::ifstream stream(file);
  uint64_t limit = 0;
  stream >> limit;
  return stream ? limit : kUnlimited;
}

/// The memory that the kernel could give out without swapping.
uint64_t unused_bytes() {
  std::ifstream file("/proc/meminfo");
  uint64_t kilobytes = 0;
  for (std::string word; file >> word;) {
    if (word == "MemAvailable:" && file >> kilobytes) return kilobytes * 1024;
  }
  return kUnlimited;
}

/// The tightest limit on this process's control groups, of either version, and on their ancestors.
uint64_t control_group_limit() {
  uint64_t limit = kUnlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // A line reads id:controllers:/path. The unified hierarchy of version 2 names no controllers.
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    std::filesystem::path folder = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    const char* file = unified ? "memory.max" : "memory.limit_in_bytes";
    limit = std::min(limit, limit_in(folder / file));
    for (const auto& part : std::filesystem::path(line.substr(line.find('/') + 1))) {
      folder /= part;
      limit = std::min(limit, limit_in(folder / file));
    }
  }
  return limit;
}

}  // namespace

uint64_t resident_bytes() {
  uint64_t total = 0;
  uint64_t resident = 0;
  std::ifstream("/proc/self/statm") >> total >> resident;
  return resident * page_bytes();
}

bool holds_more_than(uint64_t bytes) {
  // The peak is known without opening a file, and mostly settles the question.
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const uint64_t peak = static_cast<uint64_t>(usage.ru_maxrss) * 1024;
  return peak > bytes && resident_bytes() > bytes;
}

uint64_t default_memory_limit() {
  rlimit address_space{};
  getrlimit(RLIMIT_AS, &address_space);
  const uint64_t physical = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * page_bytes();
  const uint64_t allowed =
      std::min({physical, unused_bytes(), control_group_limit(), uint64_t{address_space.rlim_cur}});
  return allowed / 2;
}

void enlarge_stack() {
  rlimit stack{};
  getrlimit(RLIMIT_STACK, &stack);
  first_stack_limit = stack;
  stack.rlim_cur = std::clamp(rlim_t{1} << 30, stack.rlim_cur, stack.rlim_max);
  setrlimit(RLIMIT_STACK, &stack);
}

void restore_stack_limit() {
  if (first_stack_limit) setrlimit(RLIMIT_STACK, &*first_stack_limit);
}

uint64_t worker_stack_bytes() {
  rlimit address_space{};
  getrlimit(RLIMIT_AS, &address_space);
  const uint64_t megabytes = address_space.rlim_cur == RLIM_INFINITY ? 64 : 4;
  return megabytes << 20;
}

void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  madvise(block, bytes, MADV_HUGEPAGE);
#endif
}

void prepare_heap() {
#ifdef __GLIBC__
  constexpr size_t kBytes = size_t{16} << 20;
  // With these settings the heap grows by so much for the block below, and keeps that size.
  mallopt(M_MMAP_THRESHOLD, 2 * kBytes);
  mallopt(M_TRIM_THRESHOLD, 4 * kBytes);
  void* block = std::malloc(kHugePageBytes + kBytes);
  if (block == nullptr) return;
  const size_t gap = kHugePageBytes - reinterpret_cast<uintptr_t>(block) % kHugePageBytes;
  prefer_huge_pages(static_cast<std::byte*>(block) + gap, kBytes);
  // The part before the first huge page stays taken, since its small pages would fault one by one.
  // `volatile` keeps the pointer where a leak checker finds it.
  [[maybe_unused]] static void* volatile unused_part = std::realloc(block, gap);
#endif
}

unsigned available_cores() {
  cpu_set_t allowed;
  // The call fails on a machine with more processors than the set has room for.
  const bool is_known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
  if (!is_known) return std::max(std::thread::hardware_concurrency(), 1U);
  return static_cast<unsigned>(CPU_COUNT(&allowed));
}

}  // namespace rulesmith
