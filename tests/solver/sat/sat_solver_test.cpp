#include "solver/sat/sat_solver.h"

#include <algorithm>
#include <array>

#include <gtest/gtest.h>

#include "enumerator/terms/sampling/random.h"

// Tests SatSolver with a mock theory, against truth tables and on the pigeonhole problem.

namespace rulesmith::test {
namespace {

using Clause = std::vector<Literal>;

/// A theory whose axioms are clauses that it keeps from the search. It uses them to propagate, to
/// report conflicts, or only once everything is assigned.
class HiddenClauses final : public Propagator {
 public:
  enum class Mode : uint8_t { Implies, Conflicts, FinalCheckOnly };

  void open_level() override {}
  void backtrack_to(uint32_t /*level*/) override {}
  void propagate(Literals /*assigned*/) override {
    for (size_t number = 0; number < clauses.size() && mode != Mode::FinalCheckOnly; ++number) {
      const Clause open = not_false(clauses[number]);
      if (open.empty()) {
        Clause premises;
        explain(Literal(), number, premises);
        sat.conflict(premises);
        return;
      }
      if (open.size() == 1 && mode == Mode::Implies) sat.imply(open[0], number);
    }
  }
  void explain(Literal implied, uint64_t cookie, std::vector<Literal>& premises) override {
    for (const Literal literal : clauses[cookie]) {
      if (literal != implied) premises.push_back(~literal);
    }
  }
  bool final_check() override {
    const auto violated = std::ranges::find_if(
        clauses, [&](const Clause& clause) { return not_false(clause).empty(); });
    if (violated != clauses.end()) sat.add_clause(*violated);
    return violated == clauses.end();
  }
  std::optional<bool> phase(uint32_t /*variable*/) override { return std::nullopt; }
  bool is_idle() const override { return clauses.empty(); }

  Clause not_false(Clause clause) const {
    std::erase_if(clause, [&](Literal literal) { return sat.value(literal) == false; });
    return clause;
  }

  Mode mode = Mode::FinalCheckOnly;
  std::vector<Clause> clauses;
  Meter meter;
  SatStatistics statistics;
  SatSolver sat{*this, meter, statistics};
};

constexpr uint32_t kVariables = 9;

/// Tries every assignment to the variables 1 to kVariables. Bit 0 is unused, as variable 0 is the
/// constant.
bool has_model(const std::vector<Clause>& clauses, Literals assumptions) {
  for (uint32_t bits = 0; bits < 2U << kVariables; bits += 2) {
    const auto holds = [&](Literal literal) {
      return (bits >> literal.node() & 1) != (literal.negated() ? 1 : 0);
    };
    if (std::ranges::all_of(assumptions, holds) &&
        std::ranges::all_of(
            clauses, [&](const Clause& clause) { return std::ranges::any_of(clause, holds); })) {
      return true;
    }
  }
  return false;
}

TEST(SatSolver, AgreesWithATruthTableInEveryTheoryMode) {
  Random random(7);
  std::array<int, 2> answers{};
  for (int round = 0; round < 300; ++round) {
    HiddenClauses theory;
    theory.mode = static_cast<HiddenClauses::Mode>(round % 3);
    Clause variables(kVariables);
    for (Literal& variable : variables) {
      variable = theory.sat.new_variable();
      theory.sat.observe(variable);
    }
    const auto draw = [&](size_t count) {
      random.shuffle(variables);
      Clause clause(variables.begin(), variables.begin() + static_cast<ptrdiff_t>(count));
      for (Literal& literal : clause) literal = literal.negated_if(random.one_in(2));
      return clause;
    };
    std::vector<Clause> all;
    for (int batch = 0; batch < 3; ++batch) {
      theory.sat.restart();
      for (int i = 0; i < 6; ++i) {
        all.push_back(draw(3));
        theory.sat.add_clause(all.back());
        all.push_back(draw(2 + random.below(2)));
        theory.clauses.push_back(all.back());
      }
      const Clause assumptions = draw(random.below(4));
      const bool satisfiable = theory.sat.solve(assumptions);
      ++answers[satisfiable ? 1 : 0];
      ASSERT_EQ(satisfiable, has_model(all, assumptions));
      if (satisfiable) {
        for (const Clause& clause : all) ASSERT_FALSE(theory.not_false(clause).empty());
      } else {
        ASSERT_FALSE(has_model(all, theory.sat.failed_assumptions()));
      }
    }
  }
  EXPECT_GT(std::ranges::min(answers), 100);
}

TEST(SatSolver, HandsAHardProblemToCadicalAndGoesOnAfter) {
  constexpr size_t kHoles = 8;
  HiddenClauses theory;
  SatSolver& sat = theory.sat;
  const Literal last_pigeon_needs_hole = sat.new_variable();
  const Literal unrelated = sat.new_variable();
  std::vector<Clause> pigeons(kHoles + 1, Clause(kHoles));
  for (Clause& places : pigeons) {
    for (size_t hole = 0; hole < kHoles; ++hole) {
      places[hole] = sat.new_variable();
      for (const Clause* other = pigeons.data(); other != &places; ++other)
        sat.add_clause({~places[hole], ~(*other)[hole]});
    }
    if (&places == &pigeons.back()) places.push_back(~last_pigeon_needs_hole);
    sat.add_clause(places);
  }
  ASSERT_FALSE(sat.solve(std::array{unrelated, last_pigeon_needs_hole}));
  EXPECT_EQ(theory.statistics.handovers, 1U);
  EXPECT_TRUE(std::ranges::equal(sat.failed_assumptions(), std::array{last_pigeon_needs_hole}));
  EXPECT_TRUE(sat.solve(std::array{unrelated}));
}

}  // namespace
}  // namespace rulesmith::test
