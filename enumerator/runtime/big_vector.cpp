#include "enumerator/runtime/big_vector.h"

#include <cstdlib>
#include <new>

#include <sys/mman.h>

namespace rulesmith {

void* allocate_big(size_t bytes) {
  constexpr size_t kHugePage = size_t{2} << 20;
  constexpr size_t kCacheLine = 64;
  const size_t alignment = bytes >= kHugePage ? kHugePage : kCacheLine;
  // aligned_alloc requires a multiple of the alignment.
  bytes = (bytes + alignment - 1) / alignment * alignment;
  void* memory = std::aligned_alloc(alignment, bytes);
  if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == kHugePage) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

void release_big(void* memory) { std::free(memory); }

}  // namespace rulesmith
