// What must hold of `ext` on every term. RULESMITH_FUZZ_SCRIPTS and _SEED make the runs longer.

#include <memory>
#include <set>

#include <gtest/gtest.h>

#include "enumerator/terms/sampling/points.h"
#include "solver/eval/evaluator.h"
#include "solver/rewriter/ext/bv/order/bit_evaluator.h"
#include "solver/rewriter/ext/bv/order/diagrams.h"
#include "solver/rewriter/ext/bv/order/equivalence.h"
#include "solver/rewriter/ext/ext_rewriter.h"
#include "solver/syntax/printer.h"
#include "solver/term/transform.h"
#include "tests/support/fixtures.h"
#include "tests/support/random_terms.h"

namespace rulesmith::test {
namespace {

using Family = std::pair<std::vector<Op>, std::vector<uint32_t>>;

/// Terms of few operators meet the rules far more often than terms of all.
std::vector<Family> families() {
  using enum Op;
  const std::vector<Op> shifts{BvNot, BvNeg, BvAnd, BvOr,  BvXor,
                               BvAdd, BvSub, BvMul, BvShl, BvLshr};
  return {{every_operator(), {1, 2, 3, 4, 8}},
          {shifts, {1}},
          {shifts, {2}},
          {shifts, {3}},
          {shifts, {5}},
          {shifts, {70}},
          {{BvNot, BvAdd, BvAnd, BvMul, BvLshr, BvAshr, BvUdiv, BvUrem, BvSdiv, BvSrem, BvUlt,
            BvSlt, Equal, Ite, And, Not},
           {3}},
          {{BvNot, BvAdd, BvAnd, BvXor, BvMul, BvLshr, BvAshr, Concat, Extract, SignExtend,
            ZeroExtend, RotateLeft, Repeat, Equal},
           {1, 2, 4}},
          {{BvNeg, BvAdd, BvOr, BvMul, BvShl, BvLshr, Concat, Extract, SignExtend, ZeroExtend,
            BvUlt, BvSlt, Equal},
           {3, 6, 32, 64}},
          {{Not, And, Or, Xor, Implies, Ite, Equal, Le, Lt, Add, Neg, Mul, Div, Mod, Abs}, {2}},
          {{StrConcat, StrSubstr, StrAt, StrReplace, StrIndexOf, StrLen, StrContains, StrPrefixOf,
            StrSuffixOf, StrFromInt, StrToInt, Equal, Add, Sub, Le},
           {2}},
          {{FpNeg, FpAbs, FpAdd, FpMul, FpMin, FpMax}, {2}},
          {{FpNeg, FpAbs, FpAdd, FpSub, FpMul, FpDiv, FpMin, FpMax, FpSqrt, FpLt, FpLeq, FpEq,
            FpIsZero, FpIsNaN, FpIsInfinite, FpIsNegative, FpIsPositive, ToFp, Ite},
           {2}},
          {{StrInRe, StrToRe, StrConcat, ReAll, ReAllChar, ReConcat, ReUnion, ReInter, ReStar,
            ReOpt, ReComp, ReLoop},
           {2}}};
}

void expect_same_value(TermStore& terms, RandomTerms& random, TermId term, TermId normal) {
  const TermId same = terms.make(Op::Equal, {term, normal});
  const std::vector<TermId> variables = variables_of(terms, {&same, 1});
  for (uint64_t point = 0; point < 24 && normal != term; ++point) {
    Assignment assignment{{}, seeded_open_results(point)};
    for (const TermId variable : variables)
      assignment.values[variable] = random.value(terms.sort(variable));
    ASSERT_TRUE(evaluate(terms, same, assignment).boolean())
        << to_smtlib(terms, term) << " gives " << to_smtlib(terms, normal);
  }
}

/// `check` gets the rewriter and random terms of each family.
void for_random_terms(Groups groups, uint64_t count,
                      absl::FunctionRef<void(ext::ExtRewriter&, RandomTerms&, TermId)> check) {
  const uint64_t first = setting("RULESMITH_FUZZ_SEED", 0);
  for (uint64_t seed = first; seed < first + count; ++seed) {
    for (const auto& [operators, widths] : families()) {
      TermStore terms;
      RandomTerms random(terms, seed, {.widths = widths, .variables_per_sort = 2, .huge = false});
      ext::ExtRewriter rewriter(terms, groups);
      for (int round = 0; round < 100 && !testing::Test::HasFatalFailure(); ++round)
        check(rewriter, random, random.application(random.random().pick(operators)));
    }
  }
}

TEST(ExtProperties, KeepsTheValueIsIdempotentAndEnds) {
  size_t count = 0;
  size_t cut_short = 0;
  for_random_terms(
      Groups::all(), setting("RULESMITH_FUZZ_SCRIPTS", 20),
      [&](ext::ExtRewriter& rewriter, RandomTerms& random, TermId term) {
        TermStore& terms = rewriter.terms;
        const size_t cuts = rewriter.cuts();
        const TermId normal = rewriter.rewrite(term);
        expect_same_value(terms, random, term, normal);
        ++count;
        cut_short += rewriter.cuts() > cuts ? 1 : 0;
        EXPECT_EQ(make_ext_rewriter(terms)->rewrite(normal), normal) << to_smtlib(terms, term);
        EXPECT_EQ(make_ext_rewriter(terms)->rewrite(term), normal) << to_smtlib(terms, term);
      });
  // The rewriter ends a cycle of forms, so one only costs a merge. They must stay very rare.
  std::cout << cut_short << " of " << count << " terms led into a cycle\n";
  EXPECT_LE(cut_short * 10'000, count);
}

TEST(ExtProperties, TheOrderOfSymmetricOperandsDoesNotMatter) {
  for (const RewriterFactory& make : {RewriterFactory(make_std_rewriter), {make_ext_rewriter}}) {
    TermStore terms;
    RandomTerms random(terms, 1, {.variables_per_sort = 2, .huge = false});
    const std::unique_ptr<Rewriter> rewriter = make(terms);
    ASSERT_TRUE(rewriter->traits().ignores_operand_order);
    for (int round = 0; round < 40; ++round) {
      for (const Op op : every_operator()) {
        const TermId term = random.application(op);
        const Terms operands = terms.arguments(term);
        if (!info(op).is_symmetric() || operands.size() != 2) continue;
        const TermId swapped = terms.make(op, {operands[1], operands[0]});
        ASSERT_EQ(rewriter->rewrite(term), rewriter->rewrite(swapped)) << to_smtlib(terms, term);
      }
    }
  }
}

TEST(ExtProperties, EachGroupIsSoundAloneAndCanBeLeftOut) {
  for (const GroupInfo& row : all_groups()) {
    for (const bool alone : {true, false}) {
      Groups groups = alone ? Groups() : Groups::all();
      groups.set(row.group, alone);
      SCOPED_TRACE(row.name);
      for_random_terms(groups, 1, [](ext::ExtRewriter& rewriter, RandomTerms& random, TermId term) {
        expect_same_value(rewriter.terms, random, term, rewriter.rewrite(term));
      });
    }
  }
}

/// Every value of a narrow width, or those near the ends of the ranges of a wide one.
std::vector<TermId> telling_constants(TermStore& terms, uint32_t width) {
  std::set<TermId> constants;
  const Integer sign = Integer::power_of_two(width - 1);
  const int reach = width <= 4 ? 4 : 2;
  for (int near = -reach; near <= reach; ++near) {
    constants.insert(terms.constant(BitVector(width, near)));
    constants.insert(terms.constant(BitVector(width, sign + near)));
  }
  return {constants.begin(), constants.end()};
}

TEST(ExtProperties, CircuitsAgreeWithTheEvaluator) {
  using enum Op;
  TermStore terms;
  ext::Diagrams diagrams;
  ext::BitEvaluator by_bits(terms, diagrams);
  for (const uint32_t width : {1U, 2U, 3U, 4U, 64U}) {
    for (const TermId a : telling_constants(terms, width)) {
      for (const TermId b : telling_constants(terms, width)) {
        for (const Op op : {Equal, BvUlt, BvSlt, BvAnd, BvOr, BvXor, BvAdd, BvMul, BvShl, BvLshr,
                            BvAshr, BvUdiv, BvUrem}) {
          const TermId term = terms.make(op, {a, b});
          ASSERT_EQ(by_bits.word(term), by_bits.word(terms.constant(evaluate(terms, term))))
              << to_smtlib(terms, term);
        }
      }
    }
  }
}

TEST(ExtProperties, TheLawsOfHardOperatorsAllowTheirValues) {
  using enum Op;
  TermStore terms;
  for (const uint32_t width : {1U, 2U, 3U, 4U, 9U}) {
    const TermId s = terms.variable("s" + std::to_string(width), Sort::bit_vector(width));
    const TermId t = terms.variable("t" + std::to_string(width), Sort::bit_vector(width));
    for (const TermId a : telling_constants(terms, width)) {
      for (const TermId b : telling_constants(terms, width)) {
        for (const Op op : {BvMul, BvShl, BvLshr, BvAshr, BvUdiv, BvUrem}) {
          const TermId value = terms.constant(evaluate(terms, terms.make(op, {a, b})));
          const TermId point =
              terms.make(And, {terms.make(Equal, {s, a}), terms.make(Equal, {t, b}),
                               terms.make(Equal, {terms.make(op, {s, t}), value})});
          ASSERT_FALSE(ext::are_equivalent(terms, point, terms.constant(false)))
              << to_smtlib(terms, point);
        }
      }
    }
  }
}

TEST(ExtProperties, MergesAllThatStdDoesOnTheGrammars) {
  const std::vector<std::pair<std::string, Size>> grammars{
      {"bvterm4.sy", 3}, {"bvpred4.sy", 3}, {"crci.sy", 5}, {"intterm.sy", 2},
      {"strterm.sy", 2}, {"strpred.sy", 2}, {"regex.sy", 3}};
  for (const auto& [name, size] : grammars) {
    Loaded loaded = Loaded::shipped(name);
    const std::unique_ptr<Rewriter> plain = make_std_rewriter(loaded.terms);
    ext::ExtRewriter rewriter(loaded.terms, Groups::all());
    const std::vector<TermId> all = loaded.all_terms(size).front();
    for (const TermId term : all) {
      const size_t cuts = rewriter.cuts();
      EXPECT_EQ(rewriter.rewrite(plain->rewrite(term)), rewriter.rewrite(term))
          << to_smtlib(loaded.terms, term);
      EXPECT_EQ(rewriter.cuts(), cuts) << to_smtlib(loaded.terms, term);
    }
  }
}

}  // namespace
}  // namespace rulesmith::test
