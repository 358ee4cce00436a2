#pragma once

#include <cstddef>
#include <cstdint>

// The memory, stack and cores that Linux gives this process.

namespace rulesmith {

/// The memory that this process occupies now.
uint64_t resident_bytes();
/// Whether `resident_bytes()` exceeds `bytes`. This is quicker to ask.
bool holds_more_than(uint64_t bytes);

/// Half of the least of: the machine's memory, the part of it that is available now, the
/// container's limit, and the `ulimit` on address space. The other half is for other programs, and
/// for what a run allocates between two measurements of its memory.
uint64_t default_memory_limit();

/// Lets the stack of the main thread grow to 1 GB, if the system allows it. Some walks recurse as
/// deep as their input nests. A stack takes no memory until it is used, and then counts towards the
/// limit like any other.
void enlarge_stack();
/// Undoes `enlarge_stack` before an exec, so that the other program does not inherit the limit.
void restore_stack_limit();
/// The size of the stack of each further thread. Its address space is reserved at once, so it is
/// smaller than the main stack, and smaller still under a limit on address space.
uint64_t worker_stack_bytes();

constexpr size_t kHugePageBytes = size_t{2} << 20;

/// Asks for huge pages for a block that is aligned to one. The system need not have any.
void prefer_huge_pages(void* block, size_t bytes);

/// Asks for huge pages for the first megabytes of the heap. A short run would otherwise spend a
/// fifth of its time on page faults, and a long one keeps its rewriter's terms there.
void prepare_heap();

/// The cores that this process may use.
unsigned available_cores();

}  // namespace rulesmith
