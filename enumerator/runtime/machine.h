#pragma once

#include <cstdint>

namespace rulesmith {

/// The memory that this process occupies now.
uint64_t resident_bytes();

/// Half of what the machine, the container or `ulimit` allows. The other half is for other
/// programs, and for what a run allocates between two looks at its size.
uint64_t default_memory_limit();

/// The cores that this process may use.
unsigned available_cores();

}  // namespace rulesmith
