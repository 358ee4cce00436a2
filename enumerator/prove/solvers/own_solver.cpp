#include "enumerator/prove/solvers/own_solver.h"

#include <optional>

namespace rulesmith {
namespace {

constexpr uint64_t kSetupSteps = 500;

Point point_of(Model& model, Terms variables) {
  Point point;
  for (const TermId variable : variables) point.values.push_back(model.value(variable));
  point.open_results = model.open_results();
  return point;
}

/// Tells a solver when the run has reached a limit. The run's budget does not look at the memory
/// each time that it is asked, so its reason is kept.
class StopSignal {
 public:
  explicit StopSignal(const Budget& run) : run_(run) {}

  SolveLimits with_steps(uint64_t steps) {
    return {steps, [this] { return is_raised(); }};
  }
  void throw_if_raised() {
    if (is_raised()) throw Stopped(reason_.value());
  }

 private:
  bool is_raised() {
    if (!reason_) reason_ = run_.reason_to_stop();
    return reason_.has_value();
  }

  const Budget& run_;
  std::optional<StopReason> reason_;
};

}  // namespace

Answer check_within(Solver& solver, ProofBudget& budget, uint64_t limit) {
  if (budget.steps_taken >= limit) return Answer::Unknown;

  StopSignal stop(budget.run);
  const uint64_t steps_before = solver.steps();
  const Answer answer = solver.check({}, stop.with_steps(limit - budget.steps_taken));
  budget.steps_taken += solver.steps() - steps_before + kSetupSteps;

  // An Unknown that is due to this machine must not pass for the claim's verdict.
  if (answer == Answer::Unknown && solver.unknown_reason() == UnknownReason::OutOfMemory)
    throw Stopped(StopReason::MemoryLimit);
  if (answer == Answer::Unknown) stop.throw_if_raised();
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

bool OwnSolver::run_metered(absl::FunctionRef<void(Meter&)> work) {
  if (!has_steps_left()) return false;

  ProofBudget& budget = attempt_.budget();
  StopSignal stop(budget.run);
  Meter meter;
  meter.start(stop.with_steps(limit_ - budget.steps_taken));
  bool has_finished = true;
  try {
    work(meter);
  } catch (const Exhausted&) {
    stop.throw_if_raised();
    has_finished = false;
  }
  budget.steps_taken += meter.steps();
  return has_finished;
}

Claim rewrite_claim(Rewriter& rewriter, const Claim& claim) {
  Claim normal = claim;
  normal.lhs = rewriter.rewrite(claim.lhs);
  normal.rhs = rewriter.rewrite(claim.rhs);
  normal.condition = rewriter.rewrite(claim.condition);
  return normal;
}

}  // namespace rulesmith
