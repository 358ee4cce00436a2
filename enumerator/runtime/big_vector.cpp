#include "enumerator/runtime/big_vector.h"

#include <cstdlib>
#include <new>

#include "enumerator/runtime/machine.h"

namespace rulesmith {

void* allocate_big(size_t bytes) {
  constexpr size_t kCacheLine = 64;
  const size_t alignment = bytes >= kHugePageBytes ? kHugePageBytes : kCacheLine;
  // aligned_alloc requires a multiple of the alignment.
  bytes = (bytes + alignment - 1) / alignment * alignment;
  void* memory = std::aligned_alloc(alignment, bytes);
  if (memory == nullptr) throw std::bad_alloc();
  if (alignment == kHugePageBytes) prefer_huge_pages(memory, bytes);
  return memory;
}

void release_big(void* memory) { std::free(memory); }

}  // namespace rulesmith
