#include "enumerator/prove/solvers/own_solver.h"

#include <map>
#include <optional>

namespace rulesmith {
namespace {

constexpr uint64_t kSetupSteps = 500;

Point point_of(Model& model, Terms variables) {
  Point point;
  for (const TermId variable : variables) point.values.push_back(model.value(variable));

  std::map<Op, Model::Table> quotients;
  for (const Op op : {Op::Divide, Op::Div, Op::Mod}) quotients[op] = model.table(op);
  point.by_zero = [quotients = std::move(quotients)](Op op, const Value& dividend) {
    const Model::Table& table = quotients.at(op);
    const auto found = table.find({dividend});
    return found != table.end() ? found->second : Value::numbered(dividend.sort(), 0);
  };
  return point;
}

}  // namespace

Answer check_within(Solver& solver, ProofBudget& budget, uint64_t limit) {
  if (budget.steps_taken >= limit) return Answer::Unknown;

  // The run's budget does not look at the memory each time that it is asked, so its reason is kept.
  std::optional<StopReason> reason;
  const auto should_stop = [&] {
    if (!reason) reason = budget.run.reason_to_stop();
    return reason.has_value();
  };
  const uint64_t steps_before = solver.steps();
  const Answer answer = solver.check({}, {limit - budget.steps_taken, should_stop});
  budget.steps_taken += solver.steps() - steps_before + kSetupSteps;

  // An Unknown that is due to this machine must not pass for the claim's verdict.
  if (answer == Answer::Unknown && solver.unknown_reason() == UnknownReason::OutOfMemory)
    throw Stopped(StopReason::MemoryLimit);
  if (answer == Answer::Unknown && should_stop()) throw Stopped(*reason);
  return answer;
}

OwnSolver::OwnSolver(Attempt& attempt, uint64_t most_steps)
    : attempt_(attempt), limit_(attempt.budget().limit_after(most_steps)) {}

Answer OwnSolver::solve(std::initializer_list<TermId> formulas) {
  if (!has_steps_left()) return Answer::Unknown;

  SolverOptions options;
  options.normaliser.pattern_rules = attempt_.trust() == Trust::BuiltinRules;
  Solver solver(attempt_.terms(), options);
  for (const TermId formula : formulas) solver.add(formula);

  const Answer answer = check_within(solver, attempt_.budget(), limit_);
  if (answer == Answer::Sat) model_ = point_of(solver.model(), attempt_.goal().variables);
  return answer;
}

Answer OwnSolver::find_counterexample(const Claim& claim) {
  const TermId sides_differ = attempt_.terms().make(Op::Distinct, {claim.lhs, claim.rhs});
  return solve({claim.condition, sides_differ});
}

Claim rewrite_claim(Rewriter& rewriter, const Claim& claim) {
  Claim normal = claim;
  normal.lhs = rewriter.rewrite(claim.lhs);
  normal.rhs = rewriter.rewrite(claim.rhs);
  normal.condition = rewriter.rewrite(claim.condition);
  return normal;
}

}  // namespace rulesmith
