#include "solver/smt/solver.h"

#include <algorithm>
#include <cassert>
#include <new>
#include <utility>

#include "solver/smt/engine.h"
#include "solver/smt/quantifiers/instantiator.h"
#include "solver/term/sort_rules.h"
#include "solver/theory/arith/difference_logic.h"

// Implements Solver. A check is answered by repairing the last model, by the Engine, or, if there
// are quantifiers, by an Instantiator.

namespace rulesmith {

/// Assigning and evaluating one assertion takes about as long as this many steps.
constexpr uint64_t kStepsPerAssertion = 16;

Solver::Solver(TermStore& terms, SolverOptions options)
    : terms_(terms),
      options_(std::move(options)),
      first_rewriter_(options_.first_rewriter ? options_.first_rewriter(terms)
                                              : make_none_rewriter(terms)) {}

Solver::~Solver() = default;

void Solver::require_boolean(TermId formula) const {
  if (terms_.sort(formula) != Sort::boolean())
    throw SortError("a formula has sort " + terms_.sort(formula).name());
}

void Solver::add(TermId formula) {
  require_boolean(formula);
  rewritten_.push_back(terms_.is_quantified(formula) ? formula : first_rewriter_->rewrite(formula));
  assertions_.push_back(formula);
}

void Solver::pop() {
  assertions_.resize(scopes_.at(scopes_.size() - 1));
  rewritten_.resize(assertions_.size());
  scopes_.pop_back();
  encoded_ = std::min(encoded_, assertions_.size());
  if (evaluated_) evaluated_ = std::min(*evaluated_, assertions_.size());
  repair_.truncate(assertions_.size());

  if (!engine_ || engine_->depth() <= scopes_.size()) return;
  engine_->pop();
  // An engine goes on assigning the atoms of popped assertions, so it may be better to start
  // afresh.
  if (engine_->is_mostly_garbage() || engine_->is_approximate()) engine_.reset();
}

Answer Solver::check(Terms assumptions, SolveLimits limits) {
  for (const TermId assumption : assumptions) require_boolean(assumption);
  meter_.start(std::move(limits));
  if (evaluated_) repair_.keep(std::move(*model_), *evaluated_);
  evaluated_.reset();
  model_.reset();
  core_.clear();

  try {
    if (repair_model(assumptions)) return Answer::Sat;
    try {
      return solve(assumptions);
    } catch (const BeyondDifferenceLogic&) {
      // The engine met an atom that needs the simplex.
      options_.difference_logic = false;
      engine_.reset();
      return solve(assumptions);
    }
  } catch (const Exhausted& exhausted) {
    return give_up(exhausted.interrupted ? UnknownReason::Stopped : UnknownReason::OutOfSteps);
  } catch (const std::bad_alloc&) {
    engine_.reset();  // There is no memory left to complete the engine's candidate model.
    return give_up(UnknownReason::OutOfMemory);
  }
}

/// Keeps the engine's candidate model, and discards the engine, which may be in any state.
Answer Solver::give_up(UnknownReason reason) {
  if (engine_ && !model_) model_ = engine_->take_candidate();
  engine_.reset();
  unknown_reason_ = reason;
  return Answer::Unknown;
}

/// Tries to answer the check by changing the last model. Returns whether `model_` is then a model.
bool Solver::repair_model(Terms assumptions) {
  // A repair may take about as long as the last full check, plus this many steps.
  constexpr uint64_t kLeastSteps = 5000;
  if (full_work_ < options_.work_before_repair) return false;

  meter_.tick();  // A limit that has been reached holds for this answer too.
  model_ = repair_.find(assertions_, assumptions, kLeastSteps + kStepsPerAssertion * full_work_);
  if (!model_) return false;
  ++statistics_.repaired_models;
  evaluated_ = assertions_.size();
  return true;
}

Answer Solver::solve(Terms assumptions) {
  const auto is_quantified = [&](TermId formula) { return terms_.is_quantified(formula); };
  // The engine never gets a quantifier, so only the assertions that it lacks can have one.
  const Terms unencoded = Terms(assertions_).subspan(engine_ ? encoded_ : 0);
  if (std::ranges::any_of(unencoded, is_quantified) ||
      std::ranges::any_of(assumptions, is_quantified))
    return solve_quantified(assumptions);

  const uint64_t steps_before = meter_.steps();
  update_engine();
  if (!engine_->solve(assumptions)) {
    core_ = engine_->core();
    return Answer::Unsat;
  }

  try {
    if (model_satisfies(assumptions)) {
      evaluated_ = assertions_.size();
      full_work_ = assertions_.size() + (meter_.steps() - steps_before) / kStepsPerAssertion;
      return Answer::Sat;
    }
  } catch (const Unevaluable&) {
    return give_up(UnknownReason::Incomplete);
  }
  return give_up(engine_->is_approximate() ? UnknownReason::Incomplete : UnknownReason::BadModel);
}

/// Nothing is kept from one quantified check to the next.
Answer Solver::solve_quantified(Terms assumptions) {
  quantifiers::Context context(terms_, meter_, statistics_, options_, *first_rewriter_);
  quantifiers::Instantiator instantiator(context);
  std::vector<TermId> assumed;
  for (const TermId formula : assertions_) instantiator.add(context.binders.normal_form(formula));
  for (const TermId formula : assumptions) assumed.push_back(context.binders.normal_form(formula));

  try {
    const Answer answer = instantiator.check(assumed);
    if (answer != Answer::Unsat) model_ = instantiator.take_model();
    if (answer == Answer::Unknown) return give_up(instantiator.unknown_reason());
    for (const size_t position : instantiator.core()) core_.push_back(assumptions[position]);
    return answer;
  } catch (const Exhausted&) {
    model_ = instantiator.take_model();
    throw;
  } catch (const Unevaluable&) {
    model_ = instantiator.take_model();
    return give_up(UnknownReason::Incomplete);
  }
}

/// Gives the engine the assertions that it lacks, a scope at a time.
void Solver::update_engine() {
  if (!engine_) {
    ++statistics_.engines;
    engine_ = std::make_unique<Engine>(terms_, meter_, statistics_, options_);
    encoded_ = 0;
  }
  while (true) {
    assert(engine_->depth() <= scopes_.size());
    const bool innermost = engine_->depth() == scopes_.size();
    const size_t end = innermost ? assertions_.size() : scopes_[engine_->depth()];
    if (encoded_ < end) engine_->add(Terms(rewritten_).first(end).subspan(encoded_));
    encoded_ = end;
    if (innermost) return;
    engine_->push();
  }
}

/// Takes the engine's model, and evaluates in it the assertions as they were given.
bool Solver::model_satisfies(Terms assumptions) {
  model_ = engine_->model();
  const auto holds = [&](TermId formula) { return model_->value(formula).boolean(); };
  return std::ranges::all_of(assertions_, holds) && std::ranges::all_of(assumptions, holds);
}

}  // namespace rulesmith
