#include "enumerator/prove/stages/word_equations.h"

#include <array>
#include <utility>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/strings/execution.h"
#include "enumerator/prove/symbolic/cases.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

bool has_strings(const TermStore& terms, const Claim& claim) {
  return any_subterm(terms, std::array{claim.condition, claim.lhs, claim.rhs},
                     [&](TermId term) { return terms.sort(term) == Sort::string(); });
}

}  // namespace

Verdict ByWordEquations::run(Attempt& attempt) const {
  // After one case has stayed open, the search goes on for a while in hope of a counterexample.
  constexpr int kMostOpenCases = 32;
  const Claim& goal = attempt.goal();
  if (!has_strings(attempt.terms(), goal)) return Undecided{};

  return search_within(attempt.budget(), most_steps_, [&](Meter& meter) {
    const SymbolicProgram program = nielsen::Execution::compile(attempt.terms(), goal);
    Verdict verdict = Proved{Method::WordEquations};
    int open_cases = 0;
    const auto try_to_refute = [&](const nielsen::Execution& open) {
      Point point{open.point(goal.variables), seeded_open_results(0)};
      const auto outcome = attempt.evaluator().run(point, ClaimEvaluator::Effort::Bounded);
      if (outcome == ClaimEvaluator::Outcome::Refuted) {
        verdict = Refuted{std::move(point)};
        return false;
      }
      verdict = Undecided{};
      ++open_cases;
      return open_cases < kMostOpenCases;
    };
    visit_open_cases(nielsen::Execution(program, meter), meter, try_to_refute);
    return verdict;
  });
}

}  // namespace rulesmith
