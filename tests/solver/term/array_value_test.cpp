#include <map>

#include <gtest/gtest.h>

#include "enumerator/terms/sampling/random.h"
#include "solver/term/value.h"

// Tests that array values are canonical, against a plain vector of their elements.

namespace rulesmith::test {
namespace {

// With few indices and elements, the usual element changes often.
TEST(ArrayValue, DependsOnItsElementsAndNotOnItsHistory) {
  Random random(0);
  for (const uint32_t width : {1U, 3U, 6U}) {
    const Sort sort = Sort::array(Sort::bit_vector(width), Sort::integer());
    std::vector<int64_t> expected(size_t{1} << width);
    ArrayValue array(sort, Integer(0), {});
    for (int step = 0; step < 2000; ++step) {
      const ArrayValue before = array;
      const size_t place = random.below(expected.size());
      const int64_t old = expected[place];
      expected[place] = random.between(0, 1 + step / 500);
      const BitVector index(width, static_cast<int64_t>(place));
      array = array.store(index, Integer(expected[place]));
      ASSERT_TRUE(before.select(index).integer() == old);
      ASSERT_EQ(array == before, old == expected[place]);

      std::vector<ArrayValue::Entry> entries;
      for (const int64_t element : expected) {
        entries.emplace_back(BitVector(width, std::ssize(entries)), Integer(element));
        ASSERT_TRUE(array.select(entries.back().first) == entries.back().second);
      }
      random.shuffle(entries);
      const ArrayValue afresh(sort, Integer(99), entries);
      ASSERT_TRUE(array == afresh);
      ASSERT_EQ(array.hash(), afresh.hash());
      ASSERT_TRUE(std::is_eq(array <=> afresh));
    }
  }
}

}  // namespace
}  // namespace rulesmith::test
