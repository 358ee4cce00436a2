#include <set>

#include <gmock/gmock.h>

#include "tests/support/fixtures.h"

// Tests when the points cover every input, and how well each sampler tells terms apart.

namespace rulesmith::test {
namespace {

Points points_of(const Loaded& loaded, const SamplingOptions& options) {
  return sample_points(loaded.grammar, loaded.terms, options, Budget());
}

TEST(Sampler, CoversASmallDomainHoweverFewPointsAreAskedFor) {
  const Points points = points_of(Loaded::shipped("bvterm4.sy"), {.count = 3});
  std::set<std::pair<Integer, Integer>> inputs;
  for (size_t i = 0; i < points.size(); ++i) {
    inputs.emplace(points.values[0][i].bits().as_unsigned(),
                   points.values[1][i].bits().as_unsigned());
  }
  EXPECT_TRUE(points.exhaustive);
  EXPECT_EQ(inputs.size(), 256U);
}

TEST(Sampler, CoversALargerDomainOnlyOnRequest) {
  const Loaded loaded(
      "(synth-fun f ((x (BitVec 17)) (unused Int)) (BitVec 17) ((S (BitVec 17) (x))))");
  EXPECT_FALSE(points_of(loaded, {.count = (1 << 17) - 1}).exhaustive);
  EXPECT_TRUE(points_of(loaded, {.count = 1 << 17}).exhaustive);
}

TEST(Sampler, NeverCoversWhatThePointsLeaveOpen) {
  for (const char* text :
       {"(synth-fun f ((p Bool)) Int ((S Int (0 1 (div S S) (ite p S S)))))",
        "(define-fun g ((n Int)) Int (mod 1 n)) (synth-fun f () Int ((S Int (0 (g S)))))",
        "(synth-fun f () RegLan ((S RegLan (re.allchar (re.* S)))))"}) {
    EXPECT_FALSE(points_of(Loaded(text), {}).exhaustive) << text;
  }
}

TEST(Sampler, DependsOnTheSeedAlone) {
  const Loaded loaded = Loaded::shipped("strterm.sy");
  for (const Sampler sampler : {Sampler::Edge, Sampler::Random, Sampler::Grammar}) {
    const Points points = points_of(loaded, {sampler, 100, 1});
    EXPECT_EQ(points.size(), 100U);
    EXPECT_TRUE(points.values == points_of(loaded, {sampler, 100, 1}).values);
    EXPECT_FALSE(points.values == points_of(loaded, {sampler, 100, 2}).values);
  }
}

TEST(Sampler, EdgeBeatsGrammarBeatsRandom) {
  Loaded loaded = Loaded::shipped("bvterm32.sy");
  const auto classes = [&](Sampler sampler) {
    return loaded.run({.max_size = 3, .sampling = {sampler, 1000}}).sizes.back().classes;
  };
  EXPECT_GT(classes(Sampler::Edge), classes(Sampler::Grammar));
  EXPECT_GT(classes(Sampler::Grammar), classes(Sampler::Random));
}

TEST(Sampler, DivisionByZeroIsAnUnknownFunctionOfTheDividend) {
  Loaded loaded(
      "(synth-fun f ((n Int)) Int ((S Int (n 0 (div S Z) (mod S Z) (+ S Z))) (Z Int (0))))");
  const Report report = loaded.run({.max_size = 1, .rewriter = make_none_rewriter});
  EXPECT_THAT(loaded.spell(report), testing::ElementsAre("(+ n 0) = n"));
  EXPECT_EQ(report.sizes.back().classes, 6U);
}

}  // namespace
}  // namespace rulesmith::test
