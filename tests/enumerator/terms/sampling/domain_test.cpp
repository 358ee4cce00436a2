#include "enumerator/terms/sampling/domain.h"

#include <set>

#include <gtest/gtest.h>

// Tests the numbering of all inputs of some variables.

namespace rulesmith::test {
namespace {

Domain domain_of(std::initializer_list<Sort> sorts) {
  Domain domain;
  for (const Sort sort : sorts) domain.add_variable(sort);
  return domain;
}

TEST(Domain, NumbersEachInputOnce) {
  const Domain domain = domain_of({Sort::boolean(), Sort::bit_vector(3), Sort::boolean()});
  ASSERT_EQ(domain.size(), 32U);
  std::set<std::vector<Value>> inputs;
  for (uint64_t number = 0; number < domain.size(); ++number) {
    std::vector<Value> input(3);
    domain.decode(number, [&](size_t place, Value value) { input[place] = std::move(value); });
    inputs.insert(input);
  }
  EXPECT_EQ(inputs.size(), 32U);
  EXPECT_TRUE(domain.is_covered_by(32));
  EXPECT_FALSE(domain.is_covered_by(31));
}

TEST(Domain, OneThatCannotBeCountedIsNeverCovered) {
  const Sort wide = Sort::bit_vector(31);
  for (const Domain& domain : {domain_of({Sort::integer()}), domain_of({wide, wide, wide}),
                               domain_of({Sort::string(), Sort::string()})}) {
    EXPECT_EQ(domain.size(), Sort::kMany);
    EXPECT_FALSE(domain.is_covered_by(UINT64_MAX));
  }
}

}  // namespace
}  // namespace rulesmith::test
