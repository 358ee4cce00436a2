#include <cstddef>
#include <cstdint>

#include "tests/fuzz/readers.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer names it.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  rulesmith::fuzz::read(RULESMITH_READER, {reinterpret_cast<const char*>(data), size});
  return 0;
}
