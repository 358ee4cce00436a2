#include "enumerator/prove/stages/languages.h"

#include <map>
#include <string>
#include <vector>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "solver/eval/regex_matching.h"
#include "tests/support/fixtures.h"
#include "tests/support/random_text.h"

namespace rulesmith::test {
namespace {

/// Claims over the expressions R, S and T and the strings x and y.
class LanguageClaims : public testing::Test {
 protected:
  LanguageClaims() {
    for (const char* name : {"S", "T"})
      bench.variables.push_back(bench.terms.variable(name, Sort::regex()));
    strategy.add<ByLanguages>(kSteps);
  }

  Claim claim_of(const std::string& lhs, const std::string& rhs, const std::string& condition) {
    const Equation sides{bench.parse(lhs), bench.parse(rhs)};
    return make_claim(bench.terms, sides, bench.parse(condition));
  }

  bool proves(const std::string& lhs, const std::string& rhs,
              const std::string& condition = "true") {
    ProofBudget budget{run, kSteps};
    return is_proved(decide(bench.terms, claim_of(lhs, rhs, condition), strategy, budget));
  }

  Assignment random_point() {
    Assignment point;
    for (const char* name : {"R", "S", "T"}) {
      const TermId language = bench.parse(constants.expand("$L", 2, random));
      point.values.emplace(bench.parse(name), evaluate(bench.terms, language));
    }
    for (const char* name : {"x", "y"}) point.values.emplace(bench.parse(name), random.pick(words));
    return point;
  }

  /// Those of `count` random points that meet `condition`.
  std::vector<Assignment> points_where(const std::string& condition, int count) {
    std::vector<Assignment> points;
    for (int i = 0; i < count; ++i) {
      Assignment point = random_point();
      if (evaluate(bench.terms, bench.parse(condition), point).boolean())
        points.push_back(std::move(point));
    }
    return points;
  }

  /// The truth value of a formula, or which of `words` an expression has, on a few of `points`.
  std::string fingerprint(const std::string& text, const std::vector<Assignment>& points) {
    const TermId term = bench.parse(text);
    const bool is_formula = bench.terms.sort(term) == Sort::boolean();
    std::string bits;
    for (const Assignment& point : std::span(points).first(is_formula ? 8 : 2)) {
      const Value value = evaluate(bench.terms, term, point);
      for (const String& word : words)
        bits += (is_formula ? value.boolean() : accepts(value.regex(), word)) ? '1' : '0';
    }
    return bits;
  }

  struct Tally {
    int proved = 0;
    int left_open = 0;
    int false_claims = 0;
  };

  /// Pairs random terms that agree on a few points, so that most claims are true or nearly so.
  void try_random_claims(const char* start, const std::string& condition, Tally& tally) {
    const std::vector<Assignment> points = points_where(condition, 150);
    ASSERT_GE(points.size(), 8) << condition;

    std::map<std::string, std::string> latest;
    for (uint64_t i = 0; i < setting("RULESMITH_FUZZ_CLAIMS", 80); ++i) {
      const std::string lhs = terms.expand(start, 2 + static_cast<int>(i % 2), random);
      const std::string rhs = std::exchange(latest[fingerprint(lhs, points)], lhs);
      if (rhs.empty() || rhs == lhs) continue;

      const TermId equality = bench.parse(fmt::format("(= {} {})", lhs, rhs));
      const bool holds = std::ranges::all_of(points, [&](const Assignment& point) {
        return evaluate(bench.terms, equality, point).boolean();
      });
      const bool is_proved = proves(lhs, rhs, condition);
      EXPECT_TRUE(holds || !is_proved) << condition << " => " << lhs << " = " << rhs;
      tally.proved += is_proved ? 1 : 0;
      tally.left_open += holds && !is_proved ? 1 : 0;
      tally.false_claims += holds ? 0 : 1;
    }
  }

  static constexpr uint64_t kSteps = 100'000;
  const std::vector<String> words{U"", U"a", U"b", U"c", U"aa", U"ab", U"ba", U"aba"};
  const TextGrammar constants{
      {{'L',
        {{"re.none", "re.all", "re.allchar", R"((str.to_re ""))", R"((str.to_re "a"))",
          R"((str.to_re "b"))", R"((str.to_re "ab"))"},
         {"(re.++ $L $L)", "(re.union $L $L)", "(re.* $L)", "(re.comp $L)"}}}}};
  const TextGrammar terms{
      {{'L',
        {{"R", "R", "R", "S", "S", "re.none", "re.all", "re.allchar", "(str.to_re $W)",
          "(str.to_re $W)", "(re.range $W $W)"},
         {"(re.++ $L $L)", "(re.++ $L $L $L)", "(re.union $L $L)", "(re.inter $L $L)",
          "(re.diff $L $L)", "(re.* $L)", "(re.+ $L)", "(re.opt $L)", "(re.comp $L)",
          "((_ re.loop $N $N) $L)", "((_ re.^ $N) $L)", "(ite $B $L $L)"}}},
       {'N', {{"0", "1", "2"}, {}}},
       {'W', {{"x", "y", R"("")", R"("a")", R"("b")", "(str.++ x y)"}, {}}},
       {'B',
        {{"(= x y)", "(str.in_re $W R)"},
         {"(str.in_re $W $L)", "(str.in_re $W $L)", "(= $L $L)", "(not $B)", "(or $B $B)"}}}}};

  Workbench bench;
  Random random{setting("RULESMITH_FUZZ_SEED", 20)};
  Budget run;
  Strategy strategy{.trust = Trust::SolverOnly};
};

TEST_F(LanguageClaims, ProvesLawsOfKleeneAlgebra) {
  EXPECT_TRUE(proves("(re.++ S (re.* R) R T)", "(re.++ S R (re.* R) T)"));
  EXPECT_TRUE(proves("(re.* (re.union R S))", "(re.++ (re.* R) (re.* (re.++ S (re.* R))))"));
  EXPECT_TRUE(proves("(re.++ (str.to_re x) (str.to_re y))", "(str.to_re (str.++ x y))"));
  EXPECT_FALSE(proves("(re.++ R S)", "(re.++ S R)"));
}

TEST_F(LanguageClaims, AVariableIsWithinAllWordsButIsNoCharacter) {
  EXPECT_TRUE(proves("(re.* (re.union R re.allchar))", "re.all"));
  EXPECT_TRUE(proves("(re.++ R re.all re.allchar)", "(re.++ R re.allchar re.all)"));
  EXPECT_FALSE(proves("(re.union R (re.+ re.allchar))", "(re.+ re.allchar)"));
  EXPECT_FALSE(proves("(re.union R (re.comp re.allchar))", "(re.comp re.allchar)"));
  // Each of these would hold if the variables were distinct letters.
  EXPECT_FALSE(proves("(re.++ T (re.inter R S))", "re.none"));
  EXPECT_FALSE(proves("(re.++ T (re.diff R S))", "(re.++ T R)"));
  EXPECT_FALSE(proves("(re.inter (re.++ R S) (re.++ R T))", "(re.++ R (re.inter S T))"));
}

TEST_F(LanguageClaims, UsesTheCondition) {
  const std::vector<std::array<std::string, 3>> claims{
      {"(re.++ S re.all R T)", "(re.++ S re.all T)", R"((str.in_re "" R))"},
      {"(re.* (re.union (str.to_re x) R))", "(re.* R)", "(str.in_re x R)"},
      {"(re.inter (str.to_re x) R)", "re.none", "(not (str.in_re x R))"},
      {"(re.++ R (re.* S))", "(re.++ (re.* R) S)", "(= R S)"},
      {"(re.++ R (re.range x x))", "(re.++ R (str.to_re x))", "(= (str.len x) 1)"},
      {"(str.in_re x (re.* R))", "(str.in_re x R)", "(= (str.len x) 1)"}};
  for (const auto& [lhs, rhs, condition] : claims) {
    EXPECT_TRUE(proves(lhs, rhs, condition)) << lhs;
    EXPECT_FALSE(proves(lhs, rhs)) << lhs;
  }
}

TEST_F(LanguageClaims, MergesOperandsWhereBooleanAndRegularOperatorsAlternate) {
  EXPECT_TRUE(proves("(re.comp (re.++ (re.* R) R))", "(re.comp (re.+ R))"));
  EXPECT_TRUE(proves("(re.++ T (re.comp (re.comp (re.* R))) R)", "(re.++ T (re.+ R))"));
  EXPECT_TRUE(proves("(re.* (re.inter R (re.union S T)))",
                     "(re.* (re.union (re.inter R S) (re.diff R (re.comp T))))"));
  EXPECT_TRUE(proves("(str.replace_re x (re.* (re.* R)) y)", "(str.replace_re x (re.* R) y)"));
  EXPECT_TRUE(proves("(= (re.union R S) S)", "(= (re.inter R S) R)"));
}

TEST_F(LanguageClaims, WhatIsProvedHoldsOnRandomPoints) {
  Tally tally;
  for (const char* condition :
       {"true", R"((str.in_re "" R))", "(str.in_re x (re.* R))", "(not (str.in_re x R))",
        "(= (str.len x) 1)", "(= (re.union R S) S)", "(= R (re.* R))"}) {
    try_random_claims("$L", condition, tally);
    try_random_claims("$B", condition, tally);
  }
  RecordProperty("proved", tally.proved);
  RecordProperty("left_open", tally.left_open);
  RecordProperty("false_claims", tally.false_claims);
  EXPECT_GT(tally.proved, 2 * tally.left_open);
  EXPECT_GT(tally.proved, 100);
  EXPECT_GT(tally.false_claims, 100);
}

}  // namespace
}  // namespace rulesmith::test
