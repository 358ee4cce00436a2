#include "enumerator/prove/stages/integer_cases.h"

#include <array>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/integers/execution.h"
#include "enumerator/prove/symbolic/cases.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

bool multiplies_or_divides_integers(const TermStore& terms, const Claim& claim) {
  return any_subterm(terms, std::array{claim.condition, claim.lhs, claim.rhs}, [&](TermId term) {
    const Op op = terms.op(term);
    return terms.sort(term) == Sort::integer() && (op == Op::Mul || op == Op::Div || op == Op::Mod);
  });
}

}  // namespace

Verdict ByIntegerCases::run(Attempt& attempt) const {
  if (!multiplies_or_divides_integers(attempt.terms(), attempt.goal())) return Undecided{};

  return search_within(attempt.budget(), most_steps_, [&](Meter& meter) {
    const SymbolicProgram program = orthants::Execution::compile(attempt.terms(), attempt.goal());
    Verdict verdict = Proved{Method::IntegerCases};
    const auto give_up = [&](const orthants::Execution& /*open*/) {
      verdict = Undecided{};
      return false;
    };
    visit_open_cases(orthants::Execution(program, meter), meter, give_up);
    return verdict;
  });
}

}  // namespace rulesmith
