#pragma once

#include <cstdint>

namespace rulesmith {

/// The memory that this process occupies now.
uint64_t resident_bytes();

/// Half of what the machine, the container or `ulimit` allows. The other half is for other
/// programs, and for what a run allocates between two looks at its size.
uint64_t default_memory_limit();

/// Lets the stack of the main thread grow to 1 GB, if the system allows it. Some walks recurse as
/// deep as their input nests. A stack takes no memory until it is used, and then counts towards the
/// limit like any other.
void enlarge_stack();
/// Takes that back, for a program that this process is about to become.
void restore_stack_limit();
/// The stack for each further thread. It is reserved at once, so it is smaller.
uint64_t worker_stack_bytes();

/// The cores that this process may use.
unsigned available_cores();

}  // namespace rulesmith
