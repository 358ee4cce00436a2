#include <gtest/gtest.h>

#include "tests/fuzz/readers.h"
#include "tests/support/process.h"

namespace rulesmith::test {
namespace {

// The fuzzers' seeds, and each input on which one has found a fault.
TEST(FuzzInputs, AreReadOrRefused) {
  for (const auto& [name, read] : {std::pair{"smtlib", &fuzz::smtlib},
                                   {"sygus", &fuzz::sygus},
                                   {"rare", &fuzz::rare},
                                   {"egg", &fuzz::egg}}) {
    for (const auto& file : std::filesystem::directory_iterator(
             std::string(RULESMITH_SOURCE_DIR "/tests/fuzz/inputs/") + name))
      EXPECT_NO_THROW(read(read_file(file.path()))) << file.path();
  }
}

}  // namespace
}  // namespace rulesmith::test
