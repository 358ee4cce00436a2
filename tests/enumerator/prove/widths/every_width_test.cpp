#include "enumerator/prove/widths/every_width.h"

#include <map>

#include <gmock/gmock.h>

#include "enumerator/prove/search/small_domains.h"
#include "enumerator/prove/widths/resize.h"
#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

constexpr uint64_t kStepsAtEveryWidth = 500'000;

std::optional<Method> argument_for(TermStore& terms, const Claim& claim, uint64_t steps) {
  const Budget run;
  ProofBudget budget{run, steps};
  return prove_at_every_width(terms, claim, budget, steps);
}

std::optional<Method> argument_for(const char* lhs, const char* rhs,
                                   const char* condition = "true") {
  Workbench bench;
  const Equation sides{bench.parse(lhs), bench.parse(rhs)};
  const Claim claim = make_claim(bench.terms, sides, bench.parse(condition));
  return argument_for(bench.terms, claim, kStepsAtEveryWidth);
}

TEST(EveryWidth, TheRingFormKnowsProductsAndBitwiseOperators) {
  EXPECT_EQ(argument_for("(bvadd s (bvnot s))", "#xff"), Method::RingForm);
  EXPECT_EQ(argument_for("(bvand (bvor s (bvneg s)) (bvand s (bvneg s)))",
                         "(bvand s (bvnot (bvsub s #x01)))"),
            Method::RingForm);
  EXPECT_EQ(argument_for("(bvmul s (bvneg t))", "(bvneg (bvmul t s))"), Method::RingForm);
  EXPECT_EQ(argument_for("(bvadd (bvand s t) (bvor s t))", "(bvadd t s)"), Method::RingForm);
  // True at 8 bits, as 16 * 16 is 0 there.
  EXPECT_FALSE(argument_for("(bvmul #x10 (bvmul #x10 s))", "#x00"));
}

TEST(EveryWidth, TheAutomatonKnowsCarries) {
  EXPECT_EQ(argument_for("(bvand (bvadd s s) #x01)", "#x00"), Method::BitAutomaton);
  EXPECT_EQ(argument_for("(bvule (bvand s t) s)", "true"), Method::BitAutomaton);
  EXPECT_EQ(argument_for("(bvadd s #x80)", "(bvxor s #x80)"), Method::BitAutomaton);
  // False only at one bit, where 1 is negative.
  EXPECT_FALSE(argument_for("(bvslt #x00 #x01)", "true"));
  EXPECT_FALSE(argument_for("(bvadd s t)", "(bvxor s t)"));
}

TEST(EveryWidth, TheBitsFollowShiftsByAnyAmount) {
  EXPECT_EQ(argument_for("(bvlshr (bvshl s t) t)", "(bvand s (bvlshr #xff t))"), Method::BitByBit);
  EXPECT_EQ(argument_for("(bvashr (bvxor s u) t)", "(bvxor (bvashr s t) (bvashr u t))"),
            Method::BitByBit);
  // The sum of the amounts may wrap around.
  EXPECT_FALSE(argument_for("(bvshl (bvshl s t) u)", "(bvshl s (bvadd t u))"));
}

TEST(EveryWidth, ArithmeticBoundsQuotientsAndProducts) {
  EXPECT_TRUE(argument_for("(bvudiv (bvurem s t) t)", "(bvudiv #x00 t)"));
  EXPECT_EQ(argument_for("(bvurem s s)", "#x00"), Method::Integers);
  EXPECT_EQ(argument_for("(bvand (bvmul s s) #x01)", "(bvand s #x01)"), Method::IntegersAndBits);
  EXPECT_FALSE(argument_for("(bvudiv (bvmul s t) t)", "s", "(distinct t #x00)"));
}

TEST(EveryWidth, OneArgumentProvesASubtermForAnother) {
  // Only arithmetic knows that t >> t is zero, and only the ring form that products associate.
  EXPECT_TRUE(argument_for("(bvmul (bvmul s (bvadd u (bvlshr t t))) t)", "(bvmul s (bvmul u t))"));
}

TEST(Resize, ReadsTheSpecialConstantsAsSuch) {
  Workbench bench;
  const TermId term = bench.parse("(bvadd s #x00 #x01 #xff #x80 #x7f #x03)");
  EXPECT_EQ(
      to_smtlib(bench.terms, resize(bench.terms, make_claim(bench.terms, {term, term}), 16).lhs),
      to_smtlib(bench.terms, term).replace(9, 29, "#x0000 #x0001 #xffff #x8000 #x7fff #x0003"));
}

TEST(Resize, ReadsTheWidthAsSuchOnlyWhereAConditionOrdersByIt) {
  Workbench bench;
  bench.variables.push_back(bench.terms.symbolic_constant("c", Sort::bit_vector(8)));
  const TermId side = bench.parse("(bvult c #x08)");
  const TermId condition = bench.parse("(and (bvult c #x08) (distinct s #x08) (bvsle #x07 c))");
  const Claim wide = resize(bench.terms, make_claim(bench.terms, {side, side}, condition), 16);
  EXPECT_EQ(to_smtlib(bench.terms, wide.lhs), "(bvult c #x0008)");
  EXPECT_EQ(to_smtlib(bench.terms, wide.condition),
            "(and (bvult c #x0010) (distinct s #x0008) (bvsle #x0007 c))");
  ASSERT_THAT(wide.variables, testing::SizeIs(2));
  EXPECT_TRUE(bench.terms.is_symbolic_constant(wide.variables[0]));
  EXPECT_FALSE(bench.terms.is_symbolic_constant(wide.variables[1]));
}

TEST(EveryWidth, TakesConditions) {
  EXPECT_TRUE(argument_for("(bvadd s t)", "(bvor s t)", "(= (bvand s t) #x00)"));
  EXPECT_TRUE(
      argument_for("(bvult s u)", "true", "(and (bvult s t) (bvule t u) (distinct s #x01))"));
  EXPECT_TRUE(argument_for("(bvshl s t)", "#x00", "(bvuge t #x08)"));
  EXPECT_TRUE(argument_for("(bvashr s t)", "#xff", "(and (bvuge t #x08) (bvslt s #x00))"));
  EXPECT_FALSE(argument_for("(bvshl s t)", "#x00", "(bvuge t #x09)"));
  // True at every width if 8 were a number, but here it stands for the width.
  EXPECT_FALSE(argument_for("(bvult s #x08)", "true", "(bvult s #x08)"));
}

TEST(EveryWidth, AcceptsNoConditionalClaimThatFailsAtSomeWidth) {
  const Budget budget;
  const SmallDomains domains(budget);
  const std::array sides{"s",
                         "#x00",
                         "#xff",
                         "#x08",
                         "(bvshl s t)",
                         "(bvlshr s t)",
                         "(bvashr s t)",
                         "(bvshl t s)",
                         "(bvand s t)",
                         "(bvshl (bvlshr s t) t)"};
  size_t accepted = 0;
  for (const char* condition :
       {"(bvuge t #x08)", "(bvult t #x08)", "(bvsge t #x08)", "(bvugt t #x07)", "(= t #x08)",
        "(and (bvule #x08 t) (bvslt s #x00))", "(and (bvule #x08 t) (bvule t #x08) (= s t))"}) {
    for (size_t left = 0; left < sides.size(); ++left) {
      for (size_t right = 0; right < left; ++right) {
        Workbench bench;
        const Equation equation{bench.parse(sides[left]), bench.parse(sides[right])};
        const Claim claim = make_claim(bench.terms, equation, bench.parse(condition));
        if (!argument_for(bench.terms, claim, kStepsAtEveryWidth)) continue;
        ++accepted;
        for (uint32_t width = 1; width <= 6; ++width) {
          ASSERT_FALSE(domains.counterexample(bench.terms, resize(bench.terms, claim, width)))
              << sides[left] << " = " << sides[right] << " if " << condition << " at " << width;
        }
      }
    }
  }
  EXPECT_GT(accepted, 20U);
}

/// The rules of a narrow grammar are true at its width, and very many of them at no other. So they
/// are the hardest test of an argument that claims all widths.
TEST(EveryWidth, NoArgumentAcceptsARuleThatFailsAtSomeWidth) {
  const Budget budget;
  const SmallDomains domains(budget);
  std::map<bool, size_t> counts;
  for (
      const char* text : {
          R"((synth-fun f ((s (BitVec 2)) (t (BitVec 2))) (BitVec 2) ((V (BitVec 2) (s t #b01 #b10
              (bvneg V) (bvnot V) (bvadd V V) (bvmul V V) (bvxor V V) (bvor V V) (bvshl V V))))))",
          R"((synth-fun f ((s (BitVec 3)) (t (BitVec 3))) (BitVec 3) ((V (BitVec 3) (s t #b001 #b010
              #b011 #b100 (bvsub V V) (bvnand V V) (bvlshr V V) (bvashr V V) (bvurem V V))))))",
          R"((synth-fun f ((s (BitVec 3)) (t (BitVec 3))) Bool
              ((B Bool ((bvult V V) (bvsle V V) (= V V) (not B))) (V (BitVec 3)
              (s t #b001 #b011 #b100 #b111 (bvneg V) (bvadd V V) (bvand V V) (ite B V V))))))"}) {
    Loaded loaded(text);
    for (const Rule& rule : loaded.run({.max_size = 3, .rewriter = make_none_rewriter}).rules) {
      const Equation equation{rule.lhs, rule.rhs};
      if (!is_resizable(loaded.terms, equation)) continue;
      const Claim claim = make_claim(loaded.terms, equation);
      const bool is_accepted = argument_for(loaded.terms, claim, 0).has_value();
      ++counts[is_accepted];
      for (uint32_t width = 1; is_accepted && width <= 6; ++width) {
        ASSERT_FALSE(domains.counterexample(loaded.terms, resize(loaded.terms, claim, width)))
            << to_smtlib(loaded.terms, rule.lhs) << " = " << to_smtlib(loaded.terms, rule.rhs)
            << " at width " << width;
      }
    }
  }
  EXPECT_GT(counts[true], 500U);
  EXPECT_GT(counts[false], 500U);
}

}  // namespace
}  // namespace rulesmith::test
