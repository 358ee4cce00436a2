#include "enumerator/prove/stages/shift_cases.h"

#include <cassert>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/solvers/own_solver.h"
#include "solver/term/traversal.h"

namespace rulesmith {

namespace {

bool is_shift(Op op) { return op == Op::BvShl || op == Op::BvLshr || op == Op::BvAshr; }

/// Whether `op` undoes itself, so that its result determines its argument.
bool is_involution(Op op) { return op == Op::BvNeg || op == Op::BvNot; }

/// Whether the value of `amount` determines that of a variable, as with `x` or `(bvneg x)`.
bool fixes_variable(const TermStore& terms, TermId amount) {
  while (is_involution(terms.op(amount))) amount = terms.argument(amount, 0);
  return terms.op(amount) == Op::Variable;
}

/// The amount to split on, or kNoTerm if all are constant. It is the innermost of those that fix a
/// variable, since their cases simplify the most, or else the innermost of all.
TermId choose_amount(const TermStore& terms, const Claim& claim) {
  TermId best = kNoTerm;
  for (const TermId side : {claim.lhs, claim.rhs}) {
    for_each_subterm(terms, side, [&](TermId term) {
      if (!is_shift(terms.op(term))) return;
      const TermId amount = terms.argument(term, 1);
      if (terms.is_ground(amount)) return;
      if (best == kNoTerm || (fixes_variable(terms, amount) && !fixes_variable(terms, best)))
        best = amount;
    });
  }
  return best;
}

/// The case of `claim` in which `amount` is `number`. If `number` is the width, it is the case of
/// all amounts from there on, since those shift alike.
Claim case_of(TermStore& terms, const Claim& claim, TermId amount, uint32_t number) {
  const uint32_t width = terms.sort(amount).width();
  assert(number <= width);
  const TermId constant = terms.constant(BitVector(width, number));
  const bool is_exact = number < width;

  // From (bvneg x) = 3 follows x = -3, and x is then replaced everywhere.
  TermId operand = amount;
  TermId operand_value = constant;
  while (is_involution(terms.op(operand))) {
    operand_value = terms.make(terms.head(operand), {operand_value});
    operand = terms.argument(operand, 0);
  }
  absl::flat_hash_map<TermId, TermId> images;
  if (is_exact) images[operand] = terms.constant(evaluate(terms, operand_value));

  const auto specialise = [&](TermId root) {
    return fold(terms, root, images, [&](TermId term, Terms arguments) {
      if (arguments.empty()) return term;
      if (is_shift(terms.op(term)) && terms.argument(term, 1) == amount)
        return terms.make(terms.head(term), {arguments[0], constant});
      return terms.make(terms.head(term), arguments);
    });
  };
  const TermId assumption = terms.make(is_exact ? Op::Equal : Op::BvUge, {amount, constant});
  Claim result = claim;
  result.lhs = specialise(claim.lhs);
  result.rhs = specialise(claim.rhs);
  result.condition = terms.make(Op::And, {specialise(claim.condition), assumption});
  return result;
}

/// Whether some case of `claim` has a counterexample. It recurses once for each amount.
Answer split_on_amounts(Attempt& attempt, OwnSolver& solver, const Claim& claim) {
  TermStore& terms = attempt.terms();
  solver.charge_for_setup();
  if (!solver.has_steps_left()) return Answer::Unknown;
  attempt.budget().run.check();

  const Claim normal = rewrite_claim(attempt.rewriter(), claim);
  if (normal.lhs == normal.rhs || normal.condition == terms.constant(false)) return Answer::Unsat;

  const TermId amount = choose_amount(terms, claim);
  if (amount == kNoTerm) return solver.find_counterexample(normal);
  for (uint32_t number = 0; number <= terms.sort(amount).width(); ++number) {
    const Answer answer = split_on_amounts(attempt, solver, case_of(terms, claim, amount, number));
    if (answer != Answer::Unsat) return answer;
  }
  return Answer::Unsat;
}

}  // namespace

Verdict ByShiftCases::run(Attempt& attempt) const {
  if (choose_amount(attempt.terms(), attempt.goal()) == kNoTerm) return Undecided{};

  OwnSolver solver(attempt, most_steps_);
  const Answer answer = split_on_amounts(attempt, solver, attempt.goal());
  if (answer == Answer::Sat) return Refuted{solver.take_model()};
  if (answer == Answer::Unsat) return Proved{Method::ShiftCases};
  return Undecided{};
}

}  // namespace rulesmith
