#include "enumerator/discover/report/rule_id.h"

#include <gtest/gtest.h>

#include "solver/term/transform.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

std::string id_of(const char* lhs, const char* rhs) {
  Workbench bench;
  const std::array sides{bench.parse(lhs), bench.parse(rhs)};
  return RuleIds(bench.terms).id(sides[0], sides[1]);
}

TEST(RuleId, IgnoresOrientationAndNames) {
  EXPECT_EQ(id_of("(- i j)", "(+ i (- j))"), id_of("(+ k (- i))", "(- k i)"));
}

TEST(RuleId, TellsRulesApart) {
  const std::string id = id_of("(- i j)", "(+ i (- j))");
  EXPECT_NE(id, id_of("(- a b)", "(+ a (- b))"));
  EXPECT_NE(id, id_of("(- i j)", "(+ j (- i))"));
  EXPECT_NE(id, id_of("(- i i)", "(+ i (- i))"));
}

TEST(RuleId, DependsOnWhatAFunctionMeans) {
  Workbench bench;
  const TermId i = bench.parse("i");
  const auto id_with = [&](const char* body) {
    const TermId call =
        bench.terms.make(define_function(bench.terms, "f", {&i, 1}, bench.parse(body)), {i});
    return RuleIds(bench.terms).id(call, i);
  };
  EXPECT_EQ(id_with("(+ i 0)"), id_with("(+ i 0)"));
  EXPECT_NE(id_with("(+ i 0)"), id_with("(* i 1)"));
}

// Users keep ids, so the recipe must never change.
TEST(RuleId, IsStable) {
  Loaded loaded = Loaded::shipped("bvterm4.sy");
  const Rule rule = loaded.run({.max_size = 1}).rules.at(0);
  EXPECT_EQ(RuleIds(loaded.terms).id(rule.lhs, rule.rhs), "74aebefe0a99674c");
}

}  // namespace
}  // namespace rulesmith::test
