#include "solver/smt/engine.h"

#include <algorithm>
#include <cassert>
#include <functional>
#include <span>
#include <utility>

#include <absl/container/flat_hash_set.h>

#include "solver/smt/extensions.h"
#include "solver/smt/symmetry.h"
#include "solver/theory/arith/difference_logic.h"
#include "solver/theory/arith/linear_arithmetic.h"

// Implements Engine. New terms can be encoded only at decision level 0, so every function that adds
// a formula restarts the SAT solver first. Theories defer their lemmas until such a restart.

namespace rulesmith {
namespace {

std::unique_ptr<Arithmetic> make_arithmetic(TheoryContext& context, bool difference_logic) {
  if (difference_logic) return std::make_unique<DifferenceLogic>(context);
  return std::make_unique<LinearArithmetic>(context);
}

}  // namespace

Engine::Engine(TermStore& terms, Meter& meter, Statistics& statistics, const SolverOptions& options)
    : options_(options),
      sat_(*this, meter, statistics.sat, options.conflicts_before_cadical),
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

Engine::~Engine() = default;

void Engine::push() {
  sat_.restart();
  const size_t live = sat_.variable_count() - popped_variables_;
  scopes_.push_back({sat_.new_variable(), preprocessor_.mark(), live, formulas_.size()});
}

void Engine::pop() {
  assert(!scopes_.empty());
  sat_.restart();
  sat_.add_clause({~scopes_.back().guard});
  preprocessor_.undo_to(scopes_.back().definitions);
  popped_variables_ = sat_.variable_count() - scopes_.back().live_variables;
  formulas_.resize(scopes_.back().formulas);
  scopes_.pop_back();
}

void Engine::add(Terms assertions) {
  sat_.restart();
  const Literal guard = scopes_.empty() ? Literal::constant(true) : scopes_.back().guard;
  const std::vector<TermId> formulas = preprocessor_.simplify(assertions);
  formulas_.insert(formulas_.end(), formulas.begin(), formulas.end());
  encoder_.require(formulas, guard);
  add_deferred();
}

bool Engine::solve(Terms assumptions) {
  sat_.restart();
  std::vector<Literal> assumed;
  assumed.reserve(scopes_.size() + assumptions.size());
  for (const Scope& scope : scopes_) assumed.push_back(scope.guard);
  const size_t asserted = formulas_.size();
  for (const TermId assumption : assumptions) {
    const TermId formula = preprocessor_.apply(assumption);
    formulas_.push_back(formula);
    assumed.push_back(encoder_.literal(formula));
  }

  const Outcome outcome = decide(assumed);
  formulas_.resize(asserted);
  candidate_.reset();
  if (outcome == Outcome::Satisfied) return true;
  if (outcome == Outcome::RefutedAsAWhole) {
    core_.assign(assumptions.begin(), assumptions.end());
    return false;
  }

  absl::flat_hash_set<Literal> failed(sat_.failed_assumptions().begin(),
                                      sat_.failed_assumptions().end());
  core_.clear();
  for (size_t i = 0; i < assumptions.size(); ++i) {
    // Erasing the literal keeps a second assumption with the same literal out of the core.
    const bool is_needed = failed.erase(assumed[scopes_.size() + i]) > 0;
    if (is_needed) core_.push_back(assumptions[i]);
  }
  return false;
}

/// Most checks end within a short search. The others first try what is too dear to try on all.
Engine::Outcome Engine::decide(Literals assumed) {
  if (const std::optional<Outcome> outcome = search(assumed, options_.steps_before_detours))
    return *outcome;
  learn_restatements();
  if (const std::optional<Outcome> outcome = simulate(assumed)) return *outcome;
  if (const std::optional<Outcome> outcome = break_symmetry(assumed)) return *outcome;
  return search(assumed, UINT64_MAX).value();
}

void Engine::learn_restatements() {
  for (const auto [original, simpler] : restatements_.find(formulas_)) {
    // A variable of a formula that is not encoded may have a definition that a `pop` takes back.
    if (!encoder_.is_encoded(original)) continue;
    ++context_.statistics.restatements;
    context_.defer({.inference = Inference::Simplification,
                    .premises = {encoder_.literal(original)},
                    .then_formulas = {preprocessor_.apply(simpler)}});
  }
}

/// Decides the formulas by a Simulation, if they have few enough inputs. Its cost is known
/// beforehand, so the search first gets a share of that cost, in case it needs less.
std::optional<Engine::Outcome> Engine::simulate(Literals assumed) {
  constexpr uint64_t kMostSteps = 100'000'000;
  constexpr uint64_t kShareDivisor = 4;
  if (!options_.simulation || !encoder_.is_propositional()) return std::nullopt;
  const Simulation simulation = encoder_.simulation_of(formulas_);
  const uint64_t share = simulation.steps() / kShareDivisor;
  if (simulation.steps() > kMostSteps ||
      simulation.steps() + share > context_.meter.remaining().steps)
    return std::nullopt;
  if (const std::optional<Outcome> outcome = search(assumed, share)) return outcome;

  ++context_.statistics.simulations;
  const std::optional<std::vector<Bit>> inputs = simulation.find_model(context_.meter);
  if (!inputs) return Outcome::RefutedAsAWhole;

  // The search confirms the inputs. They may fail a congruence, or the circuit of a postponed term.
  std::vector<Literal> all(assumed.begin(), assumed.end());
  for (const Bit input : *inputs) all.push_back(encoder_.literal(input));
  if (search(all, UINT64_MAX) == Outcome::Satisfied) return Outcome::Satisfied;
  return std::nullopt;
}

/// Searches under symmetry breaking clauses, if there are any. They hold for this check alone.
std::optional<Engine::Outcome> Engine::break_symmetry(Literals assumed) {
  if (!options_.symmetry_breaking) return std::nullopt;
  Normaliser normaliser(context_.terms, options_.normaliser);
  const std::vector<TermId> clauses =
      symmetry_breaking_clauses(normaliser, context_.meter, formulas_);
  if (clauses.empty()) return std::nullopt;

  context_.statistics.symmetry_clauses += clauses.size();
  std::vector<Literal> all(assumed.begin(), assumed.end());
  const Literal guard = all.emplace_back(sat_.new_variable());
  encoder_.require(clauses, guard);
  const Outcome outcome = search(all, UINT64_MAX).value();
  sat_.add_clause({~guard});  // This takes effect at the next search.
  const bool is_used = std::ranges::count(sat_.failed_assumptions(), guard) > 0;
  return is_used ? Outcome::RefutedAsAWhole : outcome;
}

/// Runs the SAT solver under ever larger bounds on string lengths and integer factors, until it
/// finds a model or a refutation that does not use the bound. Returns nothing after about `steps`
/// steps, at decision level 0.
std::optional<Engine::Outcome> Engine::search(Literals assumed, uint64_t steps) {
  const uint64_t now = context_.meter.steps();
  const uint64_t pause = now + std::min(steps, UINT64_MAX - now);
  while (true) {
    add_deferred();
    const std::optional<Literal> guard = extensions_ ? extensions_->size_guard() : std::nullopt;
    std::vector<Literal> all(assumed.begin(), assumed.end());
    if (guard) all.push_back(*guard);
    const std::optional<bool> is_satisfied = sat_.solve_until(all, pause);
    if (!is_satisfied) return std::nullopt;
    if (*is_satisfied) return Outcome::Satisfied;

    if (!guard || std::ranges::count(sat_.failed_assumptions(), *guard) == 0)
      return Outcome::Refuted;
    sat_.restart();
    extensions_->raise_bound();
  }
}

Model Engine::model() const {
  if (!has_model_) throw Unevaluable("the strings are too long");
  Model model = combination_.model();
  preprocessor_.complete(model);
  return model;
}

std::optional<Model> Engine::take_candidate() {
  try {
    if (candidate_) preprocessor_.complete(*candidate_);
  } catch (const Unevaluable&) {
    candidate_.reset();
  }
  return std::exchange(candidate_, std::nullopt);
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

/// The final check of a full assignment. Returns true if no theory has a lemma against it.
bool Engine::final_check() {
  ++context_.statistics.final_checks;
  if (!arithmetic_->final_check()) return false;

  has_model_ = !extensions_ || extensions_->check();
  if (has_model_) combination_.check(extensions_.get());
  if (extensions_) check_extensions();

  if (!context_.has_deferred() && !encoder_.has_demands()) return true;
  add_deferred();
  return false;
}

/// Simplifies and then refines the extension terms, unless the candidate model satisfies every
/// formula. In that case, wrong values of extension terms do no harm.
void Engine::check_extensions() {
  const bool is_candidate = has_model_ && !context_.has_deferred();
  const std::vector<TermId> falsified = is_candidate ? falsified_formulas() : std::vector<TermId>();
  if (is_candidate && falsified.empty()) return;

  extensions_->simplify();
  if (is_candidate && !context_.has_deferred()) extensions_->refine(falsified);
}

/// Builds the candidate model, and returns the formulas that are false or have no value in it.
std::vector<TermId> Engine::falsified_formulas() {
  Model& candidate = candidate_.emplace(combination_.model());
  context_.meter.tick(formulas_.size());
  std::vector<TermId> falsified;
  for (const TermId formula : formulas_) {
    try {
      if (!candidate.value(formula).boolean()) falsified.push_back(formula);
    } catch (const Unevaluable&) {
      falsified.push_back(formula);
    }
  }
  return falsified;
}

/// Restarts the SAT solver and adds the deferred lemmas. Their new terms may bring more lemmas,
/// hence the loop. Saved phases then take the search back to where it was, as far as the lemmas
/// allow.
void Engine::add_deferred() {
  sat_.restart();
  do {
    for (const Lemma& lemma : context_.take_deferred()) add_lemma(lemma);
    encoder_.finish();
    while (!extensions_ && terms_tested_for_extensions_ < encoder_.terms().size()) {
      const TermId term = encoder_.terms()[terms_tested_for_extensions_];
      if (Extensions::is_needed_for(encoder_, context_.terms, term)) {
        extensions_ =
            std::make_unique<Extensions>(context_, encoder_, egraph_, *arithmetic_, options_);
      }
      ++terms_tested_for_extensions_;
    }
    if (extensions_) extensions_->add_new_terms();
  } while (context_.has_deferred() || encoder_.has_demands());
}

/// Encodes `lemma` as one clause, and tells the SAT solver which of its literals to try first.
void Engine::add_lemma(const Lemma& lemma) {
  std::vector<Literal> clause(lemma.premises.size());
  std::ranges::transform(lemma.premises, clause.begin(), std::bit_not());  // Negates each.
  for (const auto& [a, b] : lemma.if_equal) {
    const size_t known = sat_.variable_count();
    const Literal equal = encoder_.equality(a, b);
    const bool is_new = equal.node() >= known;
    if (is_new && lemma.inference != Inference::Extensionality) sat_.prefer(equal);
    if (lemma.inference == Inference::Evaluation) sat_.decide_next(equal);
    clause.push_back(~equal);
  }
  for (const auto& [a, b] : lemma.then_equal) clause.push_back(encoder_.equality(a, b));
  for (const TermId formula : lemma.then_formulas) clause.push_back(encoder_.literal(formula));
  if (lemma.guess != kNoTerm) sat_.decide_next(encoder_.literal(lemma.guess));

  if (lemma.inference == Inference::Bound) {
    // A bound on sizes is not valid, so it is not recorded as a theory lemma.
    sat_.add_clause(clause);
  } else {
    context_.add_clause(lemma.inference, clause);
  }
}

}  // namespace rulesmith
