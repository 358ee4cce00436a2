#include <gtest/gtest.h>

#include "solver/formats/registry.h"
#include "tests/fuzz/readers.h"
#include "tests/support/process.h"

namespace rulesmith::test {
namespace {

// The fuzzers' seeds, and each input on which one has found a fault.
TEST(FuzzInputs, AreReadOrRefused) {
  std::vector<std::string> readers{"smtlib", "sygus", "semantics"};
  for (const RuleFormat& format : rule_formats()) readers.emplace_back(format.name);
  for (const std::string& reader : readers) {
    for (const auto& file :
         std::filesystem::directory_iterator(RULESMITH_SOURCE_DIR "/tests/fuzz/inputs/" + reader))
      EXPECT_NO_THROW(fuzz::read(reader, read_file(file.path()))) << file.path();
  }
}

}  // namespace
}  // namespace rulesmith::test
