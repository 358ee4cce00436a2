#include "enumerator/prove/solvers/case_solver.h"

#include <algorithm>

#include "solver/eval/evaluator.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// What making a solver or rewriting a case costs, in steps.
constexpr uint64_t kStepsToBegin = 500;

bool is_shift(Op op) { return op == Op::BvShl || op == Op::BvLshr || op == Op::BvAshr; }

/// What is left of `term` without the negations and complements around it.
TermId core_of(const TermStore& terms, TermId term) {
  while (terms.op(term) == Op::BvNeg || terms.op(term) == Op::BvNot) term = terms.argument(term, 0);
  return term;
}

}  // namespace

Answer CaseSolver::solve_whole(Equation equation, uint64_t steps) {
  limit_ = taken_ + steps;
  return solve({equation, terms_.constant(true)});
}

Answer CaseSolver::solve_normalised(Equation equation, uint64_t steps) {
  limit_ = taken_ + steps;
  return solve(normalised({equation, terms_.constant(true)}));
}

Answer CaseSolver::solve_by_cases(Equation equation, uint64_t steps) {
  limit_ = taken_ + steps;
  const Case whole{equation, terms_.constant(true)};
  return best_amount(whole) == kNoTerm ? Answer::Unknown : split(whole);
}

CaseSolver::Case CaseSolver::normalised(const Case& problem) {
  return {{rewriter_.rewrite(problem.sides.lhs), rewriter_.rewrite(problem.sides.rhs)},
          rewriter_.rewrite(problem.condition)};
}

Answer CaseSolver::solve(const Case& problem) {
  taken_ += kStepsToBegin;
  if (taken_ >= limit_) return Answer::Unknown;
  Solver solver(terms_);
  solver.add(problem.condition);
  solver.add(terms_.make(Op::Distinct, {problem.sides.lhs, problem.sides.rhs}));
  const Answer answer =
      solver.check({}, {limit_ - taken_, [&] { return budget_.reason_to_stop().has_value(); }});
  taken_ += solver.steps();
  // Another run must not come to another verdict because this one was cut short.
  if (answer == Answer::Unknown && solver.unknown_reason() == UnknownReason::OutOfMemory)
    throw Stopped(StopReason::MemoryLimit);
  if (answer == Answer::Unknown && solver.unknown_reason() == UnknownReason::Stopped)
    throw Stopped(budget_.reason_to_stop().value_or(StopReason::MemoryLimit));
  if (answer != Answer::Sat) return answer;
  values_.clear();
  for (const TermId variable : variables_) values_.push_back(solver.model().value(variable));
  return answer;
}

Answer CaseSolver::split(const Case& problem) {
  taken_ += kStepsToBegin;
  if (taken_ >= limit_) return Answer::Unknown;
  budget_.check();
  const Case normal = normalised(problem);
  if (normal.sides.lhs == normal.sides.rhs || normal.condition == terms_.constant(false))
    return Answer::Unsat;
  const TermId amount = best_amount(problem);
  if (amount == kNoTerm) return solve(normal);
  for (uint32_t number = 0; number <= terms_.sort(amount).width(); ++number) {
    const Answer answer = split(with_amount(problem, amount, number));
    if (answer != Answer::Unsat) return answer;
  }
  return Answer::Unsat;
}

/// The innermost, but before all others one that fixes a variable.
TermId CaseSolver::best_amount(const Case& problem) const {
  const auto fixes_variable = [&](TermId amount) {
    return terms_.op(core_of(terms_, amount)) == Op::Variable;
  };
  TermId best = kNoTerm;
  for (const TermId side : {problem.sides.lhs, problem.sides.rhs}) {
    for_each_subterm(terms_, side, [&](TermId part) {
      if (!is_shift(terms_.op(part))) return;
      const TermId amount = terms_.argument(part, 1);
      if (terms_.is_ground(amount)) return;
      if (best == kNoTerm || (fixes_variable(amount) && !fixes_variable(best))) best = amount;
    });
  }
  return best;
}

/// The case in which `amount` is `number`, or at least that if it is the width.
CaseSolver::Case CaseSolver::with_amount(const Case& problem, TermId amount, uint32_t number) {
  const uint32_t width = terms_.sort(amount).width();
  const TermId constant = terms_.constant(BitVector(width, number));
  const bool is_exact = number < width;
  // Negation and complement undo themselves, so the amount's core is known too.
  TermId core = amount;
  TermId core_value = constant;
  for (; core != core_of(terms_, amount); core = terms_.argument(core, 0))
    core_value = terms_.make(terms_.head(core), {core_value});

  absl::flat_hash_map<TermId, TermId> images;
  if (is_exact) images[core] = terms_.constant(evaluate(terms_, core_value));
  const auto replace = [&](TermId root) {
    return fold(terms_, root, images, [&](TermId part, Terms arguments) {
      if (arguments.empty()) return part;
      if (is_shift(terms_.op(part)) && terms_.argument(part, 1) == amount)
        return terms_.make(terms_.head(part), {arguments[0], constant});
      return terms_.make(terms_.head(part), arguments);
    });
  };
  const TermId assumed = terms_.make(is_exact ? Op::Equal : Op::BvUge, {amount, constant});
  return {{replace(problem.sides.lhs), replace(problem.sides.rhs)},
          terms_.make(Op::And, {replace(problem.condition), assumed})};
}

}  // namespace rulesmith
