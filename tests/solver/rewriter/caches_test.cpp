#include <array>
#include <memory>

#include <gtest/gtest.h>

#include "solver/rewriter/application_cache.h"
#include "solver/rewriter/known_normal_forms.h"
#include "solver/rewriter/rewriter.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

TEST(ApplicationCache, TellsOperatorsIndicesAndArgumentsApart) {
  const std::array heads{Operator(Op::BvAnd), Operator(Op::BvOr), Operator(Op::Extract, 1, 0),
                         Operator(Op::Extract, 1, 1)};
  const std::array<TermList, 6> lists{{{TermId{0}},
                                       {TermId{0}, TermId{0}},
                                       {TermId{0}, TermId{1}},
                                       {TermId{1}, TermId{0}},
                                       {TermId{1}, TermId{0}, TermId{0}},
                                       {TermId{1}, TermId{0}, TermId{0}, TermId{2}}}};
  ApplicationCache cache;
  size_t remembered = 0;
  for (int round = 0; round < 10; ++round) {
    uint32_t number = 0;
    for (const Operator head : heads) {
      for (const TermList& arguments : lists) {
        ++number;
        ++remembered;
        const auto compute = [&] {
          --remembered;
          return TermId{number};
        };
        EXPECT_EQ(cache.find_or(head, arguments, compute), TermId{number});
      }
    }
  }
  EXPECT_GT(remembered, 0U);
}

TEST(KnownNormalForms, OutliveTheStoreAndHoldNoOtherTerms) {
  Workbench bench;
  const TermId given = bench.parse("(bvsub s (bvand s t))");
  KnownNormalForms known;
  known.reserve(1024);
  const auto rewrite_in_a_copy = [&] {
    TermStore copy = bench.terms;
    const std::unique_ptr<Rewriter> rewriter = make_ext_rewriter(copy);
    rewriter->share(known);
    return copy.hash(rewriter->rewrite(given));
  };

  const uint64_t normal = rewrite_in_a_copy();
  known.reserve(4096);
  EXPECT_TRUE(known.contains(normal));
  EXPECT_FALSE(known.contains(bench.terms.hash(given)));
  EXPECT_EQ(rewrite_in_a_copy(), normal);
}

}  // namespace
}  // namespace rulesmith::test
