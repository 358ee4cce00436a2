// Tests discovery under a specification: only terms that meet it may appear in rules.

#include <gmock/gmock.h>

#include "solver/eval/evaluator.h"
#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

constexpr const char* kCommutative = R"((define-sort V () (_ BitVec 3))
  (synth-fun f ((x V) (y V)) V ((S V))
    ((S V (x y #b001 (bvnot S) (bvadd S S) (bvsub S S) (bvand S S) (bvshl S S)))))
  (declare-var a V) (declare-var b V) (constraint (= (f a b) (f b a))))";

DiscoveryOptions with_constraints(Loaded& loaded, DiscoveryOptions options) {
  size_t shared = 0;
  options.specification = synthesis::specification_of(
      loaded.problem, loaded.problem.functions.front().call.value(), loaded.terms, shared);
  return options;
}

bool commutes(const Loaded& loaded, TermId term) {
  const auto at = [&](int x, int y) {
    return evaluate(loaded.terms, term,
                    {{{loaded.grammar.variables[0], BitVector(3, x)},
                      {loaded.grammar.variables[1], BitVector(3, y)}}});
  };
  for (int pair = 0; pair < 64; ++pair) {
    if (at(pair / 8, pair % 8) != at(pair % 8, pair / 8)) return false;
  }
  return true;
}

TEST(SpecificationFilter, RemovesExactlyTheTermsThatDoNotCommute) {
  Loaded loaded(kCommutative);
  const DiscoveryOptions every_pair{
      .max_size = 2,
      .rewriter = make_none_rewriter,
      .filters = {.order = false, .congruence = false, .match = false},
      .proof = ProofOptions()};
  Report expected = loaded.run(every_pair);
  const size_t removed =
      std::erase_if(expected.rules, [&](const Rule& rule) { return !commutes(loaded, rule.lhs); });
  EXPECT_GT(removed, 100);
  EXPECT_GT(expected.rules.size(), 100);
  const Report filtered = loaded.run(with_constraints(loaded, every_pair));
  EXPECT_THAT(loaded.spell(filtered), testing::UnorderedElementsAreArray(loaded.spell(expected)));
  EXPECT_EQ(filtered.sizes.back().classes, expected.sizes.back().classes);
}

TEST(SpecificationFilter, NoRuleIsLostToOneThatIsHidden) {
  Loaded loaded(R"((synth-fun f ((x Int) (y Int)) Int ((S Int)) ((S Int (x y 0 (+ S S)))))
    (declare-var a Int) (declare-var b Int) (constraint (= (f a b) (f b a))))");
  const auto rules = loaded.spell(loaded.run(with_constraints(
      loaded, {.max_size = 2, .rewriter = make_none_rewriter, .proof = ProofOptions()})));
  EXPECT_THAT(rules, testing::Contains("(+ (+ x 0) y) = (+ x y)"));
  EXPECT_THAT(rules, testing::Each(testing::Not(testing::EndsWith("= x"))));
}

TEST(SpecificationFilter, EveryFilterKeepsToIt) {
  Loaded loaded(kCommutative);
  const Report report = loaded.run(with_constraints(
      loaded, {.max_size = 2, .filters = {.derive = true}, .proof = ProofOptions()}));
  EXPECT_FALSE(report.rules.empty());
  for (const Rule& rule : report.rules) {
    EXPECT_TRUE(commutes(loaded, rule.lhs)) << to_smtlib(loaded.terms, rule.lhs);
  }
}

TEST(SpecificationFilter, TheSolverFindsWhatSamplesMiss) {
  Loaded loaded(R"((synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 0 (- S S)))))
    (declare-var a Int) (declare-var b Int)
    (constraint (=> (and (= (+ a b) 70001) (= (- a b) 30001)) (= (f a) 0))))");
  EXPECT_THAT(
      loaded.spell(loaded.run(with_constraints(
          loaded, {.max_size = 1, .rewriter = make_none_rewriter, .proof = ProofOptions()}))),
      testing::ElementsAre("(- x x) = 0"));
}

TEST(SpecificationFilter, LeavesOtherSymbolsAlone) {
  Loaded loaded(R"((synth-fun f ((x Int)) Int ((S Int) (T Int) (B Bool))
    ((S Int (T)) (T Int (x 0 (+ T T) (ite B T T))) (B Bool (true (<= T T)))))
    (constraint (= (f 5) 0)))");
  const auto rules = loaded.spell(loaded.run(with_constraints(
      loaded, {.max_size = 2, .rewriter = make_none_rewriter, .proof = ProofOptions()})));
  EXPECT_THAT(rules, testing::IsSupersetOf({"(<= x x) = true", "(+ 0 0) = 0"}));
  EXPECT_THAT(rules, testing::Each(testing::Not(testing::EndsWith("= x"))));
}

}  // namespace
}  // namespace rulesmith::test
