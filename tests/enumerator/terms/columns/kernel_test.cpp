#include <gtest/gtest.h>

#include "enumerator/terms/columns/probes.h"
#include "enumerator/terms/columns/program.h"
#include "enumerator/terms/sampling/points.h"
#include "solver/eval/evaluator.h"
#include "solver/eval/regex_matching.h"
#include "solver/syntax/printer.h"
#include "solver/term/traversal.h"
#include "tests/support/random_terms.h"

// Tests the kernels, and the lowering that leads to them, against the evaluator.

namespace rulesmith::test {
namespace {

constexpr size_t kPoints = 2 * kPointsPerWord;

using Column = BigVector<std::byte>;

Column column_of(const std::vector<Value>& values, Boxes& boxes) {
  const Sort sort = values.front().sort();
  Column column(column_bytes(sort, kPoints), std::byte{0});
  for (size_t i = 0; i < kPoints; ++i) store(sort, column.data(), i, values[i], boxes);
  return column;
}

/// Compares the column of `term` on random points, with every instruction set that the processor
/// has.
void expect_same_as_evaluator(TermStore& terms, TermId term, RandomTerms& random) {
  Boxes boxes;
  std::vector<TermId> variables;
  std::vector<Assignment> points(kPoints);
  std::vector<Column> columns;
  std::vector<const void*> inputs;
  for_each_subterm(terms, term, [&](TermId part) {
    if (terms.op(part) != Op::Variable) return;
    std::vector<Value> values;
    values.reserve(kPoints);
    for (Assignment& point : points) {
      values.push_back(random.value(terms.sort(part)));
      point.values[part] = values.back();
    }
    variables.push_back(part);
    columns.push_back(column_of(values, boxes));
    inputs.push_back(columns.back().data());
  });
  std::vector<uint64_t> seeds;
  std::vector<Value> expected;
  for (Assignment& point : points) {
    const uint64_t seed = random.random().word();
    seeds.push_back(seed);
    point.open_results = seeded_open_results(seed);
    expected.push_back(evaluate(terms, term, point));
  }

  const Sort sort = terms.sort(term);
  const Column wanted = column_of(expected, boxes);
  for (const InstructionSet instructions :
       {InstructionSet::Baseline, InstructionSet::Avx2, InstructionSet::Avx512}) {
    if (instructions > best_instruction_set()) break;
    Column result(wanted.size(), std::byte{0xa5});
    Workspace workspace{kPoints, seeds.data()};
    const Program program(terms, term, variables, instructions);
    program.run(inputs, result.data(), workspace, boxes);
    for (size_t i = 0; i < kPoints; ++i) {
      const Value found = load(sort, result.data(), i);
      ASSERT_TRUE(found == expected[i]) << to_smtlib(terms, term) << " gives " << to_smtlib(found)
                                        << ", not " << to_smtlib(expected[i]);
    }
    // The cells must be the usual ones too, or equal terms would fall into different classes.
    ASSERT_TRUE(same_columns(sort, result.data(), wanted.data(), kPoints))
        << to_smtlib(terms, term);
    ASSERT_EQ(hash_column(sort, result.data(), kPoints), hash_column(sort, wanted.data(), kPoints));
  }
}

TEST(Kernels, AgreeWithTheEvaluatorAtEveryWidth) {
  for (uint32_t width = 1; width <= 129; width = width == 65 ? 127 : width + 1) {
    TermStore terms;
    RandomTerms random(terms, width,
                       {.widths = {width}, .variables_per_sort = 50, .nested = false});
    const TermId a = terms.variable("a", Sort::bit_vector(width));
    const TermId b = terms.variable("b", Sort::bit_vector(width));
    SCOPED_TRACE(width);
    for (int round = 0; round < 2; ++round) {
      for (const Op op : every_operator()) {
        if (info(op).theory == Theory::BitVec) {
          expect_same_as_evaluator(terms, random.application(op), random);
        }
      }
      expect_same_as_evaluator(
          terms,
          terms.make(Op::Ite, {terms.make(Op::Equal, {a, b}), terms.make(Op::BvNot, {a}), b}),
          random);
    }
  }
}

TEST(Kernels, AgreeWithTheEvaluatorOnEveryOperator) {
  for (const bool nested : {false, true}) {
    TermStore terms;
    RandomTerms random(terms, 5,
                       {.widths = {3, 9, 33, 70}, .variables_per_sort = 3, .nested = nested});
    for (int round = 0; round < 20; ++round) {
      for (const Op op : every_operator()) {
        expect_same_as_evaluator(terms, random.application(op), random);
      }
    }
  }
}

TEST(Kernels, AgreeWithTheEvaluatorInEveryKindOfFormat) {
  for (const FloatFormat format : {FloatFormat{2, 2},
                                   {3, 5},
                                   {5, 3},
                                   kFloat16,
                                   {8, 8},
                                   {2, 24},
                                   kFloat32,
                                   {9, 20},
                                   kFloat64,
                                   kFloat128,
                                   {20, 200}}) {
    TermStore terms;
    RandomTerms random(
        terms, format.width(),
        {.formats = {format, format, {4, 4}}, .variables_per_sort = 50, .nested = false});
    for (int round = 0; round < (format.width() <= 64 ? 15 : 1); ++round) {
      for (const Op op : every_operator()) {
        if (info(op).theory != Theory::Floats || op == Op::FpToReal) continue;
        const TermId term = random.application(op);
        TermList arguments(terms.arguments(term).begin(), terms.arguments(term).end());
        // The processor's kernels go another way if all points have one mode.
        if (terms.sort(arguments[0]) == Sort::rounding_mode() && round % 3 != 0)
          arguments[0] = terms.constant(kRoundingModes.at(round % kRoundingModes.size()));
        expect_same_as_evaluator(terms, terms.make(terms.head(term), arguments), random);
      }
    }
  }
}

TEST(Kernels, FindLongPatternsAtEveryPlace) {
  TermStore terms;
  RandomTerms random(terms, 7, {});
  const TermId start = terms.variable("start", Sort::bit_vector(4));
  const TermId count = terms.variable("count", Sort::bit_vector(4));
  const TermId replacement = terms.variable("replacement", Sort::string());
  const TermId text = terms.constant(String(U"AAAABAAAAABAAAC"));
  const TermId part = terms.make(
      Op::StrSubstr, {text, terms.make(Op::BvToNat, {start}), terms.make(Op::BvToNat, {count})});
  for (int round = 0; round < 10; ++round) {
    for (const TermId term :
         {terms.make(Op::StrReplace, {text, part, replacement}),
          terms.make(Op::StrContains, {part, terms.constant(String(U"AAAAB"))}),
          terms.make(Op::StrPrefixOf, {part, text}), terms.make(Op::StrSuffixOf, {part, text})}) {
      expect_same_as_evaluator(terms, term, random);
    }
  }
}

TEST(Columns, DifferInAnyOneCell) {
  const Integer huge = Integer::power_of_two(80);
  const std::vector<std::pair<Value, Value>> pairs{{true, false},
                                                   {huge, huge + 1},
                                                   {huge, Integer(1)},
                                                   {String(20, 'a'), String(21, 'a')},
                                                   {String(), String(1, 0)},
                                                   {Rational(1, 2), Rational(1, 3)},
                                                   {BitVector(200, huge), BitVector(200, 0)}};
  for (const auto& [usual, odd] : pairs) {
    Boxes boxes;
    std::vector<Value> values(kPoints, usual);
    const Column first = column_of(values, boxes);
    values.back() = odd;
    EXPECT_FALSE(same_columns(usual.sort(), first.data(), column_of(values, boxes).data(), kPoints))
        << to_smtlib(odd);
  }
}

TEST(Probes, RecordExactlyTheAcceptedSubstrings) {
  TermStore terms;
  RandomTerms random(terms, 6, {.huge = false});
  const String probe = U"AABAB0019AAAABB";
  for (int round = 0; round < 30; ++round) {
    for (const Op op : every_operator()) {
      if (info(op).theory != Theory::Regexes) continue;
      const Regex regex = evaluate(terms, random.application(op)).regex();
      Uint128 expected = accepts(regex, U"") ? 1 : 0;
      for (size_t start = 0; start < probe.size(); ++start) {
        for (size_t length = probe.size() - start; length > 0; --length) {
          expected = expected << 1 | (accepts(regex, probe.substr(start, length)) ? 1 : 0);
        }
      }
      ASSERT_TRUE(accepted_substrings(regex, probe) == expected) << to_smtlib(regex);
    }
  }
}

}  // namespace
}  // namespace rulesmith::test
