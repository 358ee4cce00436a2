#include "enumerator/prove/stages/multiples.h"

#include <algorithm>
#include <initializer_list>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/solvers/own_solver.h"
#include "solver/term/transform.h"

namespace rulesmith {
namespace {

/// A remainder `(mod a b)` that `condition` says is zero, where a is a variable that b does not
/// contain, and the condition also says that b is not zero. kNoTerm if there is none.
TermId exact_remainder(TermStore& terms, TermId condition) {
  const TermList conjuncts = conjuncts_of(terms, condition);
  const TermId zero = terms.element(Element::Zero, Sort::integer());
  for (const TermId conjunct : conjuncts) {
    if (terms.op(conjunct) != Op::Equal || terms.argument(conjunct, 1) != zero) continue;
    const TermId remainder = terms.argument(conjunct, 0);
    if (terms.op(remainder) != Op::Mod) continue;
    const TermId dividend = terms.argument(remainder, 0);
    const TermId divisor = terms.argument(remainder, 1);
    if (terms.op(dividend) != Op::Variable) continue;
    if (std::ranges::count(variables_of(terms, {&divisor, 1}), dividend) > 0) continue;

    for (const Op guard : {Op::Distinct, Op::Gt, Op::Lt}) {
      if (std::ranges::count(conjuncts, terms.make(guard, {divisor, zero})) > 0) return remainder;
    }
  }
  return kNoTerm;
}

}  // namespace

Verdict ByMultiples::run(Attempt& attempt) const {
  TermStore& terms = attempt.terms();
  const TermId remainder = exact_remainder(terms, attempt.goal().condition);
  if (remainder == kNoTerm) return Undecided{};

  // The variable of the dividend now stands for the quotient.
  const TermId dividend = terms.argument(remainder, 0);
  const TermId multiple = terms.make(Op::Mul, {dividend, terms.argument(remainder, 1)});
  Claim claim = attempt.goal();
  for (TermId* part : {&claim.condition, &claim.lhs, &claim.rhs})
    *part = substitute(terms, *part, {&dividend, 1}, {&multiple, 1});

  // A model would be one of the new claim, so refuting is left to the other stages.
  OwnSolver solver(attempt, most_steps_);
  const Answer answer = solver.find_counterexample(rewrite_claim(attempt.rewriter(), claim));
  if (answer == Answer::Unsat) return Proved{Method::Solver};
  return Undecided{};
}

}  // namespace rulesmith
