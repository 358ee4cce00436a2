#include "enumerator/terms/columns/point_pool.h"

#include <array>
#include <vector>

#include <gtest/gtest.h>

#include "enumerator/prove/search/point_search.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

/// A pool over the variables of one formula.
struct PoolOfFormula {
  explicit PoolOfFormula(std::string_view text)
      : formula(bench.parse(text)),
        grammar(grammar_of_leaves(bench.terms, {&formula, 1})),
        pool(grammar, bench.terms, /*seed=*/1, budget),
        columns(bench.terms, grammar.variables) {}

  PointSet met() { return pool.where(bench.terms, formula, columns); }
  bool holds_at(const Points& points, size_t point) const {
    Assignment assignment{{}, seeded_open_results(points.seeds[point])};
    for (size_t i = 0; i < grammar.variables.size(); ++i)
      assignment.values.emplace(grammar.variables[i], points.values[i][point]);
    return evaluate(bench.terms, formula, std::move(assignment)).boolean();
  }

  Workbench bench;
  Budget budget;
  TermId formula;
  Grammar grammar;
  PointPool pool;
  TermColumns columns;
};

TEST(PointPool, AConditionIsTheSetOfPointsAtWhichTheEvaluatorFindsItTrue) {
  for (const char* text :
       {"(bvult (bvadd s t u) (bvmul s #x03))", "(< (div (* i i i i i) j) (mod i 7))",
        "(str.contains (str.++ x x x \"A\") y)", "(and p (< (/ a b) 0.5))"}) {
    PoolOfFormula tested(text);
    const PointSet met = tested.met();
    EXPECT_FALSE(met.empty()) << text;
    for (size_t point = 0; point < tested.pool.points().size(); ++point)
      ASSERT_EQ(met.contains(point), tested.holds_at(tested.pool.points(), point)) << text;
  }
}

TEST(PointPool, MorePointsAreDrawnForARareCondition) {
  PoolOfFormula tested("(and (= i 3) (= j 1) (> k 0))");
  const size_t before = tested.met().size();
  const std::array more{
      tested.pool.draw_more(tested.bench.terms, tested.formula, tested.met(), tested.columns)};
  ASSERT_GT(more[0].size(), before);
  for (size_t point = 0; point < more[0].size(); ++point)
    EXPECT_TRUE(tested.holds_at(more[0], point));

  tested.pool.add(more);
  EXPECT_EQ(tested.met().size(), before + more[0].size());
}

TEST(PointPool, AGuardMakesAConditionIndependentOfDivisionByZero) {
  for (const auto& [text, depends] : {std::pair{"(= (mod i j) 0)", true},
                                      std::pair{"(and (distinct j 0) (= (mod i j) 0))", false}}) {
    PoolOfFormula tested(text);
    EXPECT_EQ(
        tested.pool.depends_on_zero_divisor(tested.bench.terms, tested.formula, tested.columns),
        depends);
  }
}

}  // namespace
}  // namespace rulesmith::test
