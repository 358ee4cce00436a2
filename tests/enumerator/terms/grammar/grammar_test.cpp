#include <gmock/gmock.h>

#include "enumerator/terms/grammar/term_counter.h"
#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"

// Tests the normal form of grammars, mostly through the numbers of terms that they generate.

namespace rulesmith::test {
namespace {

using testing::ElementsAre;

/// The numbers of start terms up to the sizes 0 to 3, for a function of the Ints x and y and the
/// Bool p.
std::vector<std::string> term_counts(const std::string& productions) {
  const Loaded loaded("(synth-fun f ((x Int) (y Int) (p Bool)) Int (" + productions + "))");
  TermCounter counter(loaded.grammar);
  std::vector<std::string> counts(4);
  for (std::string& count : counts) count = counter.advance().to_string();
  return counts;
}

TEST(Grammar, NestedProductionsHaveTheirFullSize) {
  EXPECT_THAT(term_counts("(S Int (x (- (+ S 1))))"), ElementsAre("1", "1", "2", "2"));
  EXPECT_THAT(term_counts("(S Int (x (+ (abs S) (abs S))))"), ElementsAre("1", "1", "1", "2"));
}

TEST(Grammar, ChainsAddNoSizeButCountAsDerivations) {
  EXPECT_THAT(term_counts("(S Int (A)) (A Int (x y (- S)))"), ElementsAre("2", "4", "6", "8"));
  EXPECT_THAT(term_counts("(S Int (A B)) (A Int (C)) (B Int (C)) (C Int (x))"),
              ElementsAre("2", "2", "2", "2"));
  EXPECT_THAT(term_counts("(S Int (A x)) (A Int (S y))"), ElementsAre("2", "2", "2", "2"));
}

TEST(Grammar, WildcardsStandForTheirSort) {
  EXPECT_THAT(term_counts("(S Int ((Variable Int) (Constant Int)))"),
              ElementsAre("6", "6", "6", "6"));
  EXPECT_THAT(term_counts("(S Int (x (+ S (Constant Int))))"), ElementsAre("1", "5", "21", "85"));
}

TEST(Grammar, UnreachableAndEndlessSymbolsAreDropped) {
  Loaded loaded(R"((synth-fun f ((x Int)) Int
    ((S Int (x (+ S Endless))) (Endless Int ((- Endless))) (Apart Int (x (abs Apart))))))");
  EXPECT_EQ(loaded.grammar.symbols.size(), 1U);
  const Report report = loaded.run({.rewriter = make_none_rewriter});
  EXPECT_THAT(report.rules, testing::IsEmpty());
  EXPECT_TRUE(report.exhausted);
}

TEST(Grammar, ASymbolIsBuiltOnlyAsFarAsItFits) {
  Loaded loaded(
      "(synth-fun f ((x Int)) Bool ((S Bool ((= (abs I) (- I)))) (I Int (x (* I I) 1))))");
  EXPECT_THAT(loaded.run({.max_size = 3, .rewriter = make_none_rewriter}).rules,
              testing::Not(testing::IsEmpty()));
  const auto rules_up_to = [&](Size size) {
    return loaded.spell(loaded.run({.max_size = size, .rewriter = make_none_rewriter}));
  };
  EXPECT_THAT(rules_up_to(3), testing::Not(testing::Contains("(* x 1) = x")));
  EXPECT_THAT(rules_up_to(4), testing::Contains("(* x 1) = x"));
}

TEST(Grammar, TheDefaultCoversEverySort) {
  for (const char* sort :
       {"Bool", "Int", "Real", "String", "RegLan", "(_ BitVec 1)", "(_ BitVec 200)"}) {
    Loaded loaded(std::string("(synth-fun f ((x ") + sort + ")) " + sort + ")");
    const Report report =
        loaded.run({.max_size = 1, .rewriter = make_none_rewriter, .sampling = {.count = 64}});
    EXPECT_EQ(report.sizes.front().classes, 3U) << sort;
    EXPECT_THAT(loaded.spell(report), testing::Contains(testing::EndsWith(" = x"))) << sort;
  }
}

TEST(Grammar, CountsGoBeyondAMachineWord) {
  const Loaded loaded("(synth-fun f ((p Bool)) Bool ((S Bool (p (and S S)))))");
  TermCounter counter(loaded.grammar);
  for (int size = 0; size < 49; ++size) counter.advance();
  const Integer before = counter.advance();
  EXPECT_EQ((counter.advance() - before).to_string(),
            "1978261657756160653623774456");  // Catalan(50)
}

}  // namespace
}  // namespace rulesmith::test
