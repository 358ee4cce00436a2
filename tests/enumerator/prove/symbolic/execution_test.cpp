#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "enumerator/prove/counterexample.h"
#include "enumerator/prove/search/claim_evaluator.h"
#include "enumerator/prove/search/point_search.h"
#include "enumerator/prove/stages/integer_cases.h"
#include "enumerator/prove/stages/word_equations.h"
#include "enumerator/prove/strings/tableau.h"
#include "enumerator/terms/sampling/random.h"
#include "solver/syntax/printer.h"
#include "tests/support/fixtures.h"

namespace rulesmith::test {
namespace {

/// The productions of each sort. In them, S, I and B stand for a string, an integer and a formula.
using Productions = std::map<char, std::vector<std::string>>;

/// Compares a stage with the evaluator on claims that hold at a few points. Many of them are true,
/// and the others are false only in a corner, where a missing case would hide.
class SymbolicExecution : public testing::Test {
 protected:
  struct Tally {
    int proved = 0;
    int refuted = 0;
    int undecided = 0;
  };

  template <class Kind>
  void use() {
    strategy_.add<Kind>(kSteps);
  }

  Verdict verdict_on(const Claim& claim, uint64_t steps = kSteps) {
    ProofBudget budget{run_, steps};
    return decide(bench_.terms, claim, strategy_, budget);
  }
  Verdict verdict_on(const char* lhs, const char* rhs, uint64_t steps = kSteps) {
    return verdict_on(make_claim(bench_.terms, {bench_.parse(lhs), bench_.parse(rhs)}), steps);
  }

  Tally compare_with_evaluator(const Productions& leaves, const Productions& operators) {
    Tally tally;
    for (uint64_t round = 0; round < setting("RULESMITH_FUZZ_ROUNDS", 24); ++round) {
      const std::string text = round % 2 == 0 ? "true" : draw('B', 2, leaves, operators);
      const TermId condition = bench_.parse(text);
      const std::vector<Assignment> points = points_that_meet(condition, round % 4 < 2 ? 12 : 3);
      std::map<std::string, TermId> first_with_values;
      for (int i = 0; i < 150; ++i) {
        const auto sort = std::next(leaves.begin(), static_cast<int>(random_.below(leaves.size())));
        const TermId term = bench_.parse(draw(sort->first, 2 + i % 3, leaves, operators));
        std::string values{sort->first};
        for (const Assignment& point : points)
          values += to_smtlib(evaluate(bench_.terms, term, point)) + " ";
        const auto [first, is_new] = first_with_values.emplace(values, term);
        if (!is_new) check(make_claim(bench_.terms, {term, first->second}, condition), tally);
      }
    }
    return tally;
  }

 private:
  static constexpr uint64_t kSteps = 200'000;

  /// A term with about `size` operators.
  std::string draw(char sort, int size, const Productions& leaves, const Productions& operators) {
    const std::string& production = random_.pick((size == 0 ? leaves : operators).at(sort));
    const auto is_hole = [&](char letter) { return operators.contains(letter); };
    auto holes = std::ranges::count_if(production, is_hole);
    int left = std::max(size - 1, 0);
    std::string text;
    for (const char letter : production) {
      if (!is_hole(letter)) {
        text += letter;
        continue;
      }
      --holes;
      const int share = holes == 0 ? left : static_cast<int>(random_.below(left + 1));
      left -= share;
      text += draw(letter, share, leaves, operators);
    }
    return text;
  }

  Value small_value(Sort sort) {
    if (sort == Sort::integer()) {
      const int64_t reach = random_.one_in(4) ? 30 : 4;
      return Integer(static_cast<int64_t>(random_.below(2 * reach + 1)) - reach);
    }
    if (sort != Sort::string()) return Value::numbered(sort, random_.below(2));
    const String alphabet = random_.pick(std::vector<String>{U"a", U"ab", U"abc", U"01", U"a019"});
    String text(random_.below(random_.one_in(2) ? 3 : 7), 0);
    for (char32_t& character : text) character = random_.pick(alphabet);
    return text;
  }

  std::vector<Assignment> points_that_meet(TermId condition, size_t count) {
    std::vector<Assignment> points;
    for (int i = 0; i < 100 && points.size() < count; ++i) {
      Assignment point{{}, seeded_open_results(random_.word())};
      for (const char* name : {"x", "y", "i", "j", "p"}) {
        const TermId variable = bench_.parse(name);
        point.values[variable] = small_value(bench_.terms.sort(variable));
      }
      if (evaluate(bench_.terms, condition, point).boolean()) points.push_back(std::move(point));
    }
    return points;
  }

  void check(const Claim& claim, Tally& tally) {
    TermStore& terms = bench_.terms;
    SCOPED_TRACE(to_smtlib(terms, claim.condition) + " => " + to_smtlib(terms, claim.lhs) + " = " +
                 to_smtlib(terms, claim.rhs));
    const Verdict verdict = verdict_on(claim);
    if (const Refuted* refuted = std::get_if<Refuted>(&verdict)) {
      ++tally.refuted;
      EXPECT_NO_THROW(confirm_counterexample(terms, claim, refuted->counterexample));
      return;
    }
    if (is_undecided(verdict)) {
      ++tally.undecided;
      return;
    }

    ++tally.proved;
    ClaimEvaluator evaluator(terms, claim);
    for (int i = 0; i < 600; ++i) {
      Point point{{}, seeded_open_results(random_.word())};
      for (const TermId variable : claim.variables)
        point.values.push_back(small_value(terms.sort(variable)));
      ASSERT_NE(evaluator.run(point), ClaimEvaluator::Outcome::Refuted);
    }
  }

  Budget run_;
  Workbench bench_;
  Random random_{setting("RULESMITH_FUZZ_SEED", 23)};
  Strategy strategy_{.trust = Trust::SolverOnly};
};

TEST_F(SymbolicExecution, WordEquationsAgreeWithTheEvaluator) {
  use<ByWordEquations>();
  const Tally tally = compare_with_evaluator(
      {{'S', {"x", "x", "y", "y", "\"\"", "\"a\"", "\"ab\"", "\"0\"", "\"10\""}},
       {'I', {"i", "i", "j", "0", "1", "2", "10"}},
       {'B', {"p", "(= x y)"}}},
      {{'S',
        {"(str.++ S S)", "(str.++ S S S)", "(str.replace S S S)", "(str.replace S S S)",
         "(str.at S I)", "(str.substr S I I)", "(str.from_int I)", "(ite B S S)", "(str.rev S)"}},
       {'I',
        {"(str.len S)", "(str.to_int S)", "(str.indexof S S I)", "(+ I I)", "(- I I)", "(- I)",
         "(* I I)", "(abs I)"}},
       {'B',
        {"(= S S)", "(distinct S S S)", "(str.contains S S)", "(str.prefixof S S)",
         "(str.suffixof S S)", "(= I I)", "(< I I)", "(<= I I)", "(> I I)", "(>= I I)", "(not B)",
         "(and B B)", "(or B B)", "(xor B B)", "(=> B B)"}}});
  EXPECT_GT(tally.proved, 300);
  EXPECT_GT(tally.refuted, 300);
}

TEST_F(SymbolicExecution, IntegerCasesAgreeWithTheEvaluator) {
  use<ByIntegerCases>();
  const Tally tally = compare_with_evaluator(
      {{'I', {"i", "i", "i", "j", "j", "0", "1", "2", "3", "(- 2)", "20"}},
       {'B', {"p", "(< i j)"}}},
      {{'I',
        {"(+ I I)", "(- I I)", "(- I)", "(* I I)", "(* I I)", "(abs I)", "(div I I)", "(div I I)",
         "(mod I I)", "(mod I I)", "(ite B I I)"}},
       {'B',
        {"(= I I)", "(distinct I I)", "(< I I)", "(<= I I I)", "(> I I)", "(>= I I)", "(not B)",
         "(and B B)", "(or B B)", "(xor B B)", "(=> B B)"}}});
  EXPECT_GT(tally.proved, 200);
  EXPECT_GT(tally.undecided, 200);
}

TEST_F(SymbolicExecution, APatternMayOverlapItself) {
  use<ByWordEquations>();
  EXPECT_TRUE(is_proved(verdict_on(R"((str.replace (str.++ "a" x) x ""))", R"("a")")));
  EXPECT_TRUE(is_proved(verdict_on(R"((str.replace (str.replace x "a" x) x "b"))",
                                   R"((str.replace (str.replace x "a" "b") x "b"))")));
  // The pattern may occur in y too.
  EXPECT_TRUE(is_refuted(verdict_on(R"((str.replace (str.++ y x) x ""))", "y")));
  EXPECT_TRUE(
      is_refuted(verdict_on("(= (str.++ x y) (str.++ y x))", R"((or (= x y) (= x "") (= y "")))")));
}

TEST_F(SymbolicExecution, NumeralsAreTiedToTheirValues) {
  use<ByWordEquations>();
  EXPECT_TRUE(is_proved(verdict_on("(= (str.to_int (str.++ x x)) 0)", "(= (str.to_int x) 0)")));
  EXPECT_TRUE(is_proved(verdict_on("(= (str.len (str.from_int i)) 2)", "(<= 10 i 99)")));
  EXPECT_TRUE(is_refuted(verdict_on("(= (str.len (str.from_int i)) 3)", "(<= 100 i 998)")));
  EXPECT_TRUE(is_refuted(verdict_on("(= (str.to_int x) 7)", R"((= x "7"))")));
}

TEST_F(SymbolicExecution, ResiduesAndMultiplesAreReadOffPolynomials) {
  use<ByIntegerCases>();
  EXPECT_TRUE(is_proved(verdict_on("(mod (* i i) 4)", "(mod i 2)")));
  EXPECT_TRUE(is_proved(verdict_on("(mod (mod i (* j j)) j)", "(mod (mod i j) j)")));
  EXPECT_TRUE(is_proved(verdict_on("(mod (* j j) (+ i j))", "(mod (* i i) (+ i j))")));
  // These fail only in some residue classes.
  for (const char* residue : {"0", "1", "2"}) {
    const std::string is_in_class = std::string("(= (mod i 3) ") + residue + ")";
    EXPECT_TRUE(is_undecided(verdict_on(is_in_class.c_str(), "false")));
  }
  EXPECT_TRUE(is_undecided(verdict_on("(mod (* i i (+ i 1) (+ i 1)) 8)", "0")));
  EXPECT_TRUE(is_undecided(verdict_on("(and (> i 9) (= (mod (* i i) 2) 0))", "false")));
  EXPECT_TRUE(is_undecided(verdict_on("(and (> i 9) (= (mod (* i i) 2) 1))", "false")));
  // These fail only at a zero divisor.
  EXPECT_TRUE(is_undecided(verdict_on("(mod (* i j) j)", "0")));
  EXPECT_TRUE(is_undecided(verdict_on("(div (* 0 i) 0)", "(mod 0 0)")));
}

TEST_F(SymbolicExecution, NothingIsDecidedWithoutStepsOrWithHugeNumbers) {
  use<ByWordEquations>();
  use<ByIntegerCases>();
  EXPECT_TRUE(is_undecided(verdict_on("(str.at x (str.len x))", R"("")", 0)));
  EXPECT_TRUE(is_undecided(verdict_on("(mod (* i i) 2)", "(mod i 2)", 0)));
  EXPECT_TRUE(is_undecided(verdict_on("(= (str.len x) 4294967296)", R"((= x ""))")));
  EXPECT_TRUE(is_undecided(verdict_on("(* 65536 65536 (str.len x))", "0")));
}

TEST_F(SymbolicExecution, AWordThatKeepsDoublingIsGivenUp) {
  use<ByWordEquations>();
  std::string doubled = "x";
  for (int i = 0; i < 40; ++i) doubled = fmt::format("(let ((w {})) (str.++ w w))", doubled);
  EXPECT_TRUE(is_undecided(verdict_on(doubled.c_str(), "x")));
}

TEST(IntegerTableau, FindsTheLeastSolutionThatEnumerationFinds) {
  using nielsen::Affine;
  constexpr int kLargest = 5;
  Random random(5);
  const auto between = [&](int low, int high) {
    return low + static_cast<int>(random.below(static_cast<uint64_t>(high - low) + 1));
  };
  for (int round = 0; round < 500; ++round) {
    Meter meter;
    nielsen::Tableau tableau(meter);
    const std::array unknowns{tableau.add_unknown(), tableau.add_unknown(), tableau.add_unknown()};
    for (const Affine& unknown : unknowns) tableau.add(Affine(kLargest) - unknown);
    std::vector<std::array<int, 3>> solutions;
    solutions.reserve(216);
    for (int i = 0; i < 216; ++i) solutions.push_back({i / 36, i / 6 % 6, i % 6});

    while (!solutions.empty()) {
      Affine sum = between(-6, 8);
      for (const Affine& unknown : unknowns) sum.add(unknown, between(-4, 4));
      const size_t lost = std::erase_if(solutions, [&](const std::array<int, 3>& point) {
        return sum[0] + sum[1] * point[0] + sum[2] * point[1] + sum[3] * point[2] < 0;
      });
      ASSERT_EQ(tableau.implies(sum), lost == 0);
      ASSERT_EQ(tableau.add(sum), !solutions.empty());
      for (size_t i = 0; i < 3 && !solutions.empty(); ++i)
        ASSERT_EQ(tableau.value(unknowns[i]), solutions[0][i]);
    }
  }
}

}  // namespace
}  // namespace rulesmith::test
