#include <gtest/gtest.h>

#include "solver/term/sort_rules.h"
#include "solver/term/transform.h"
#include "tests/support/fixtures.h"

// Tests hash-consing, term hashes, sort errors and substitution.

namespace rulesmith::test {
namespace {

TEST(TermStore, SharesEqualSyntaxAndNothingElse) {
  Workbench bench;
  EXPECT_EQ(bench.parse("(+ i (* 2 j))"), bench.parse("(+ i (* 2 j))"));
  EXPECT_NE(bench.parse("(+ i j)"), bench.parse("(+ j i)"));
  EXPECT_NE(bench.parse("1"), bench.parse("1.0"));
  EXPECT_NE(bench.parse("#b0"), bench.parse("#b00"));
  EXPECT_NE(bench.parse("((_ extract 3 1) s)"), bench.parse("((_ extract 3 2) s)"));
  EXPECT_NE(bench.terms.variable("i", Sort::integer()), bench.parse("i"));
}

TEST(TermStore, HashDoesNotDependOnWhatWasMadeBefore) {
  Workbench first;
  Workbench second;
  second.parse("(- 7 (abs k))");
  EXPECT_EQ(first.terms.hash(first.parse("(+ i 3)")), second.terms.hash(second.parse("(+ i 3)")));
}

TEST(TermStore, StaysUsableAfterASortError) {
  Workbench bench;
  const TermId p = bench.parse("p");
  const size_t size = bench.terms.size();
  EXPECT_THROW(bench.terms.make(Op::Add, {p, p}), SortError);
  EXPECT_THROW(bench.terms.make(Op::Add, {p, p}), SortError);
  EXPECT_THROW(bench.terms.make(Op::Not, {p, p}), SortError);
  EXPECT_THROW(bench.terms.make({Op::Extract, 8, 0}, {bench.parse("s")}), SortError);
  EXPECT_EQ(bench.terms.size(), size);
}

TEST(TermStore, SmallLeavesHaveHashesOfTheirOwn) {
  TermStore terms;
  std::vector<TermId> leaves{terms.constant(false), terms.constant(true), terms.constant(String())};
  for (const Op op : {Op::ReNone, Op::ReAll, Op::ReAllChar}) {
    leaves.push_back(terms.make(op, Terms()));
  }
  for (int number = 0; number < 4; ++number) {
    leaves.push_back(terms.variable("v", Sort::integer()));
    for (const Sort sort :
         {Sort::integer(), Sort::real(), Sort::bit_vector(2), Sort::bit_vector(3)}) {
      leaves.push_back(terms.constant(Value::of_number(sort, number)));
    }
  }
  for (const TermId leaf : leaves) {
    EXPECT_EQ(std::ranges::count(leaves, terms.hash(leaf),
                                 [&](TermId other) { return terms.hash(other); }),
              1);
  }
}

TEST(TermStore, DivisionIsNotGround) {
  Workbench bench;
  EXPECT_TRUE(bench.terms.is_ground(bench.parse("(+ 1 2)")));
  EXPECT_FALSE(bench.terms.is_ground(bench.parse("(div 1 0)")));
}

TEST(Substitute, ReplacesAllAtOnce) {
  Workbench bench;
  const std::array from{bench.parse("i"), bench.parse("j")};
  const std::array to{from[1], from[0]};
  EXPECT_EQ(substitute(bench.terms, bench.parse("(- i (abs j))"), from, to),
            bench.parse("(- j (abs i))"));
}

}  // namespace
}  // namespace rulesmith::test
