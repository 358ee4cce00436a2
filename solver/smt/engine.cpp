#include "solver/smt/engine.h"

#include "solver/theory/arith/difference_logic.h"
#include "solver/theory/arith/linear_arithmetic.h"

namespace rulesmith {
namespace {

std::unique_ptr<Arithmetic> make_arithmetic(TheoryContext& context, bool difference_logic) {
  if (difference_logic) return std::make_unique<DifferenceLogic>(context);
  return std::make_unique<LinearArithmetic>(context);
}

}  // namespace

Engine::Engine(TermStore& terms, Meter& meter, Statistics& statistics, const SolverOptions& options)
    : options_(options),
      sat_(*this, meter, statistics.sat),
      context_(terms, sat_, meter, statistics),
      arithmetic_(make_arithmetic(context_, options.difference_logic)) {
  if (!options.on_lemma) return;
  context_.record_with([this, report = options.on_lemma](Inference inference, Literals clause,
                                                         std::span<const Rational> coefficients) {
    TheoryLemma lemma{inference, {}, {coefficients.begin(), coefficients.end()}};
    for (const Literal literal : clause) lemma.clause.push_back(encoder_.describe(literal));
    report(lemma);
  });
}

void Engine::push() {
  sat_.restart();
  const size_t live = sat_.variable_count() - garbage_;
  scopes_.push_back({sat_.new_variable(), preprocessor_.mark(), live});
}

void Engine::pop() {
  sat_.restart();
  sat_.add_clause({~scopes_.back().guard});
  preprocessor_.undo_to(scopes_.back().definitions);
  garbage_ = sat_.variable_count() - scopes_.back().live_variables;
  scopes_.pop_back();
}

void Engine::add(Terms assertions) {
  sat_.restart();
  const Literal guard = scopes_.empty() ? Literal::constant(true) : scopes_.back().guard;
  encoder_.require(preprocessor_.simplify(assertions), guard);
  encoder_.finish();
}

bool Engine::solve(Terms assumptions) {
  sat_.restart();
  std::vector<Literal> assumed;
  assumed.reserve(scopes_.size() + assumptions.size());
  for (const Scope& scope : scopes_) assumed.push_back(scope.guard);
  for (const TermId assumption : assumptions)
    assumed.push_back(encoder_.literal(preprocessor_.apply(assumption)));
  encoder_.finish();
  if (sat_.solve(assumed)) return true;
  absl::flat_hash_set<Literal> failed(sat_.failed_assumptions().begin(),
                                      sat_.failed_assumptions().end());
  core_.clear();
  for (size_t i = 0; i < assumptions.size(); ++i) {
    if (failed.erase(assumed[scopes_.size() + i]) > 0) core_.push_back(assumptions[i]);
  }
  return false;
}

Model Engine::model() const {
  Model model = combination_.model();
  preprocessor_.complete(model);
  return model;
}

void Engine::open_level() {
  egraph_.open_level();
  arithmetic_->open_level();
}

void Engine::backtrack_to(uint32_t level) {
  egraph_.backtrack_to(level);
  arithmetic_->backtrack_to(level);
}

void Engine::propagate(Literals assigned) {
  for (const Literal literal : assigned) {
    context_.notify(literal);
    if (sat_.has_conflict()) return;
  }
  egraph_.propagate();
  if (!sat_.has_conflict()) arithmetic_->propagate();
}

bool Engine::accepts() {
  ++context_.statistics.final_checks;
  if (!arithmetic_->accepts()) return false;
  encoder_.check_postponed();
  if (!context_.has_deferred()) combination_.check();
  if (!context_.has_deferred()) return true;
  add_deferred();
  return false;
}

/// Saved phases take the search back to where it was, as far as the lemmas allow.
void Engine::add_deferred() {
  sat_.restart();
  for (const Lemma& lemma : context_.take_deferred()) {
    std::vector<Literal> clause(lemma.premises.size());
    std::ranges::transform(lemma.premises, clause.begin(), std::bit_not());
    for (const auto& [a, b] : lemma.if_equal) {
      const size_t known = sat_.variable_count();
      const Literal equal = encoder_.equality(a, b);
      if (equal.node() >= known && lemma.inference != Inference::Extensionality) sat_.prefer(equal);
      if (lemma.inference == Inference::Evaluation) sat_.hasten(equal);
      clause.push_back(~equal);
    }
    for (const auto& [a, b] : lemma.then_equal) clause.push_back(encoder_.equality(a, b));
    context_.add_clause(lemma.inference, clause);
  }
  encoder_.finish();
}

}  // namespace rulesmith
