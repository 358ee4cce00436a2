#include "solver/term/term_map.h"

#include <memory>

#include <gtest/gtest.h>

namespace rulesmith::test {
namespace {

TEST(TermMap, KeepsItsValuesInPlaceAndDestroysEachOnce) {
  const auto shared = std::make_shared<int>();
  TermMap<std::shared_ptr<int>> map;
  map.emplace(TermId{63}, shared);
  const std::shared_ptr<int>* first = map.find(TermId{63});
  map.emplace(TermId{100000}, shared);
  map.emplace(TermId{100000}, shared);
  EXPECT_EQ(map.find(TermId{63}), first);
  EXPECT_FALSE(map.contains(TermId{62}));
  EXPECT_FALSE(map.contains(TermId{64}));
  EXPECT_EQ(shared.use_count(), 3);

  map.clear();
  EXPECT_FALSE(map.contains(TermId{63}));
  EXPECT_EQ(shared.use_count(), 1);
}

}  // namespace
}  // namespace rulesmith::test
