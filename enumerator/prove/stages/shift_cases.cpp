#include "enumerator/prove/stages/shift_cases.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <memory>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "enumerator/prove/attempt.h"
#include "enumerator/prove/solvers/own_solver.h"
#include "solver/rewriter/groups.h"
#include "solver/rewriter/rewriter.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {

namespace {

bool is_shift(Op op) { return op == Op::BvShl || op == Op::BvLshr || op == Op::BvAshr; }

/// The shift of `operand` by `width`, which is its own. Only an arithmetic shift leaves anything.
TermId shift_out(TermStore& terms, Op op, TermId operand, TermId width) {
  if (op == Op::BvAshr) return terms.make(op, {operand, width});
  return terms.element(Element::Zero, terms.sort(operand));
}

/// `unknown` has the value of the term `value`.
struct SolvedEquation {
  TermId unknown;
  TermId value;
};

/// Solves `term` = `value` for a variable, by undoing negations and sums. From (bvadd x y) = 3
/// follows x = 3 - y. If that fails, the unknown is a subterm that is no variable.
SolvedEquation solve_for_variable(TermStore& terms, TermId term, TermId value, int depth = 0) {
  constexpr int kDeepest = 4;
  if (depth == kDeepest) return {term, value};
  const Op op = terms.op(term);
  const Terms arguments = terms.arguments(term);
  if (op == Op::BvNeg || op == Op::BvNot)
    return solve_for_variable(terms, arguments[0], terms.make(op, {value}), depth + 1);
  if (op != Op::BvAdd || arguments.size() != 2) return {term, value};

  for (const size_t i : {0U, 1U}) {
    const TermId rest = terms.make(Op::BvSub, {value, arguments[1 - i]});
    const SolvedEquation solved = solve_for_variable(terms, arguments[i], rest, depth + 1);
    const bool is_solved =
        terms.op(solved.unknown) == Op::Variable &&
        std::ranges::count(variables_of(terms, {&solved.value, 1}), solved.unknown) == 0;
    if (is_solved) return solved;
  }
  return {term, value};
}

/// Whether `amount` is never less than `part`, as it is if it has all of its bits.
bool is_at_least(const TermStore& terms, TermId amount, TermId part) {
  if (amount == part) return true;
  return terms.op(amount) == Op::BvOr && std::ranges::count(terms.arguments(amount), part) > 0;
}

/// The term to split on, or kNoTerm if all amounts are constant. It is an amount, or an operand of
/// one that is a `bvor`. The best is one whose value gives a variable a constant, since its cases
/// simplify the most, and next one that at least removes a variable. Of those, it is the innermost.
TermId choose_amount(TermStore& terms, const Claim& claim) {
  TermId best = kNoTerm;
  int best_merit = -1;
  const auto consider = [&](TermId amount) {
    if (terms.is_ground(amount)) return;
    const TermId zero = terms.element(Element::Zero, terms.sort(amount));
    const auto [unknown, value] = solve_for_variable(terms, amount, zero);
    int merit = 0;
    if (terms.op(unknown) == Op::Variable) merit = terms.is_ground(value) ? 2 : 1;
    if (merit <= best_merit) return;
    best = amount;
    best_merit = merit;
  };
  for_each_subterm(terms, std::array{claim.lhs, claim.rhs}, [&](TermId term) {
    if (!is_shift(terms.op(term))) return;
    const TermId amount = terms.argument(term, 1);
    consider(amount);
    if (terms.op(amount) != Op::BvOr) return;
    for (const TermId operand : terms.arguments(amount)) consider(operand);
  });
  return best;
}

/// The case of `claim` in which `amount` is `number`. If `number` is the width, it is the case of
/// all amounts from there on, since those shift alike.
Claim case_of(TermStore& terms, const Claim& claim, TermId amount, uint32_t number) {
  const uint32_t width = terms.sort(amount).width();
  assert(number <= width);
  const TermId constant = terms.constant(BitVector(width, number));
  const bool is_exact = number < width;

  absl::flat_hash_map<TermId, TermId> images;
  if (is_exact) {
    const auto [unknown, value] = solve_for_variable(terms, amount, constant);
    images[amount] = constant;
    images[unknown] = terms.is_ground(value) ? terms.constant(evaluate(terms, value)) : value;
  }
  const auto specialise = [&](TermId root) {
    return fold(terms, root, images, [&](TermId term, Terms arguments) {
      if (arguments.empty()) return term;
      if (!is_exact && is_shift(terms.op(term)) &&
          is_at_least(terms, terms.argument(term, 1), amount))
        return shift_out(terms, terms.op(term), arguments[0], constant);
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

/// For each value of `amount` below the width, whether evaluation shows that the sides agree. It
/// can if that value fixes the only variable that they have. Where two variables are amounts, these
/// are nearly all cases.
std::vector<bool> cases_that_evaluate(TermStore& terms, Equation sides, TermId amount) {
  const uint32_t width = terms.sort(amount).width();
  std::vector<bool> agree(size_t{width} + 1);
  const Claim claim = make_claim(terms, sides);
  const TermId zero = terms.element(Element::Zero, terms.sort(amount));
  const TermId variable = solve_for_variable(terms, amount, zero).unknown;
  if (claim.variables != std::vector{variable}) return agree;

  ClaimEvaluator evaluator(terms, claim);
  for (uint32_t number = 0; number < width; ++number) {
    const TermId constant = terms.constant(BitVector(width, number));
    const TermId value = solve_for_variable(terms, amount, constant).value;
    if (!terms.is_ground(value)) break;
    // Without a function for division by zero, a claim that needs one fails its condition.
    Point point{{terms.is_constant(value) ? terms.value(value) : evaluate(terms, value)}, {}};
    agree[number] = evaluator.run(point) == ClaimEvaluator::Outcome::Holds;
  }
  return agree;
}

/// The strongest trusted rewriter, but without the decision diagrams of `bv-order`. The condition
/// of a case often compares a sum of shifted copies of one variable, whose diagram is exponential.
std::unique_ptr<Rewriter> rewriter_for_cases(const Attempt& attempt) {
  if (attempt.trust() != Trust::BuiltinRules) return make_none_rewriter(attempt.terms());
  Groups groups = Groups::all();
  groups.set(Group::BvOrder, false);
  return ext_rewriter_with(groups)(attempt.terms());
}

Verdict ask_solver(OwnSolver& solver, const Claim& claim) {
  const Answer answer = solver.find_counterexample(claim);
  if (answer == Answer::Sat) return Refuted{solver.take_model()};
  if (answer == Answer::Unsat) return Proved{Method::ShiftCases};
  return Undecided{};
}

/// Decides `claim`, which is the goal or one of its cases. It recurses once for each amount.
Verdict split_on_amounts(Attempt& attempt, Rewriter& rewriter, OwnSolver& solver,
                         const Claim& claim) {
  // What it costs to build and rewrite a case, and so what is worth spending to avoid a split.
  constexpr uint64_t kStepsPerCase = 150;
  constexpr uint64_t kStepsPerCaseAvoided = 360;
  TermStore& terms = attempt.terms();
  attempt.budget().steps_taken += kStepsPerCase;
  if (!solver.has_steps_left()) return Undecided{};
  attempt.budget().run.check();

  if (rewriter.rewrite(claim.lhs) == rewriter.rewrite(claim.rhs)) return Proved{Method::ShiftCases};
  const Claim normal = rewrite_claim(rewriter, claim);
  if (normal.condition == terms.constant(false)) return Proved{Method::ShiftCases};

  const TermId amount = choose_amount(terms, claim);
  if (amount == kNoTerm) return ask_solver(solver, normal);
  // Evaluating the cases takes time that is quadratic in the width, which counts for wide vectors.
  constexpr uint64_t kBitsPerStep = 256;
  const uint64_t width = terms.sort(amount).width();
  attempt.budget().steps_taken += width * (width / kBitsPerStep);
  if (!solver.has_steps_left()) return Undecided{};
  const std::vector<bool> agree = cases_that_evaluate(terms, claim.sides(), amount);

  // With one amount fixed, the solver often manages the other shifts.
  if (claim != attempt.goal()) {
    const auto cases = static_cast<uint64_t>(std::ranges::count(agree, false));
    OwnSolver brief(attempt, cases > 1 ? cases * kStepsPerCaseAvoided : 0);
    Verdict verdict = ask_solver(brief, normal);
    if (!is_undecided(verdict)) return verdict;
  }
  for (uint32_t number = 0; number < agree.size(); ++number) {
    if (agree[number]) continue;
    Verdict verdict =
        split_on_amounts(attempt, rewriter, solver, case_of(terms, claim, amount, number));
    if (!is_proved(verdict)) return verdict;
  }
  return Proved{Method::ShiftCases};
}

}  // namespace

Verdict ByShiftCases::run(Attempt& attempt) const {
  if (choose_amount(attempt.terms(), attempt.goal()) == kNoTerm) return Undecided{};

  OwnSolver solver(attempt, most_steps_);
  const std::unique_ptr<Rewriter> rewriter = rewriter_for_cases(attempt);
  return split_on_amounts(attempt, *rewriter, solver, attempt.goal());
}

}  // namespace rulesmith
