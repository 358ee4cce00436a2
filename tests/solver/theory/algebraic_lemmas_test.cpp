#include "solver/theory/bv/algebraic_lemmas.h"

#include <set>

#include <gtest/gtest.h>

#include "solver/eval/evaluator.h"
#include "solver/syntax/printer.h"

// Values choose the lemmas, so these tests collect the lemmas of all values at a small width, and
// then evaluate each on all values.

namespace rulesmith::test {
namespace {

constexpr std::array kQuadraticOps{Op::BvMul,  Op::BvUdiv, Op::BvUrem,
                                   Op::BvSdiv, Op::BvSrem, Op::BvSmod};

class LemmaBench {
 public:
  TermId word(uint32_t width) {
    return variables_.emplace_back(terms.variable("v", Sort::bit_vector(width)));
  }

  /// Returns how many lemmas `find` gives.
  size_t expect_valid(const std::function<std::vector<TermId>(ValueOf)>& find) {
    const std::vector<Assignment> points = all_points();
    std::set<TermId> lemmas;
    for (const Assignment& point : points) {
      for (const TermId lemma : find([&](TermId term) { return evaluate(terms, term, point); }))
        lemmas.insert(lemma);
    }
    for (const TermId lemma : lemmas) {
      const auto holds = [&](const Assignment& point) {
        return evaluate(terms, lemma, point).boolean();
      };
      EXPECT_TRUE(std::ranges::all_of(points, holds)) << to_smtlib(terms, lemma);
    }
    return lemmas.size();
  }

  TermStore terms;

 private:
  std::vector<Assignment> all_points() const {
    std::vector<Assignment> points(1);
    for (const TermId variable : variables_) {
      const uint32_t width = terms.sort(variable).width();
      for (const Assignment& point : std::exchange(points, {})) {
        for (int64_t number = 0; number < int64_t{1} << width; ++number)
          points.emplace_back(point).values.emplace(variable, BitVector(width, number));
      }
    }
    return points;
  }

  std::vector<TermId> variables_;
};

TEST(AlgebraicLemmas, ThoseAboutOneTermHoldAtEverySmallWidth) {
  for (const Op op : kQuadraticOps) {
    for (uint32_t width = 1; width <= 5; ++width) {
      LemmaBench bench;
      const TermId term = bench.terms.make(op, {bench.word(width), bench.word(width)});
      EXPECT_GE(bench.expect_valid([&](ValueOf of) { return lemmas_about(bench.terms, term, of); }),
                4U);
    }
  }
  LemmaBench bench;
  const TermId term = bench.terms.make(Op::BvMul, {bench.word(3), bench.word(3), bench.word(3)});
  EXPECT_EQ(bench.expect_valid([&](ValueOf of) { return lemmas_about(bench.terms, term, of); }),
            3U);
}

size_t expect_valid_for_pair(Op first, uint32_t first_width, Op second, uint32_t second_width) {
  LemmaBench bench;
  const TermId a = bench.terms.make(first, {bench.word(first_width), bench.word(first_width)});
  const TermId b = bench.terms.make(second, {bench.word(second_width), bench.word(second_width)});
  return bench.expect_valid([&](ValueOf of) { return lemmas_relating(bench.terms, a, b, of); });
}

TEST(AlgebraicLemmas, ThoseAboutTwoTermsHoldAtEverySmallWidth) {
  for (const Op first : kQuadraticOps) {
    for (const Op second : kQuadraticOps) {
      expect_valid_for_pair(first, 1, second, 1);
      const size_t count = expect_valid_for_pair(first, 2, second, 2);
      EXPECT_TRUE(count > 0 || first != second);
    }
  }
  expect_valid_for_pair(Op::BvMul, 3, Op::BvMul, 3);
  expect_valid_for_pair(Op::BvMul, 3, Op::BvUdiv, 3);
  expect_valid_for_pair(Op::BvUdiv, 3, Op::BvUdiv, 3);
  EXPECT_GT(expect_valid_for_pair(Op::BvMul, 4, Op::BvUdiv, 2), 0U);
  EXPECT_GT(expect_valid_for_pair(Op::BvUdiv, 2, Op::BvMul, 3), 0U);
  expect_valid_for_pair(Op::BvMul, 2, Op::BvUdiv, 3);
}

TEST(AlgebraicLemmas, ThoseAboutAProductWithAQuotientHold) {
  for (const Op division : {Op::BvUdiv, Op::BvSdiv}) {
    for (const Op rest : {Op::BvUrem, Op::BvSrem, Op::BvSmod}) {
      LemmaBench bench;
      TermStore& terms = bench.terms;
      const std::array operands{bench.word(3), bench.word(3)};
      const TermId product = terms.make(Op::BvMul, {bench.word(3), terms.make(division, operands)});
      const TermId remainder = terms.make(rest, operands);
      const size_t count = bench.expect_valid(
          [&](ValueOf of) { return lemmas_relating(terms, product, remainder, of); });
      EXPECT_EQ(count > 0, rest == (division == Op::BvUdiv ? Op::BvUrem : Op::BvSrem));
    }
  }
}

}  // namespace
}  // namespace rulesmith::test
