#include "solver/smt/quantifiers/search.h"

#include <algorithm>

#include "solver/smt/quantifiers/matching.h"
#include "solver/term/traversal.h"

namespace rulesmith::quantifiers {
namespace {

// Instantiation need not end, so past these the answer is Unknown.
constexpr size_t kMostRounds = 3000;
constexpr size_t kMostInstances = 200000;
constexpr size_t kDeepestNesting = 40;

constexpr size_t kRefutationsToAvoid = 16;
constexpr uint64_t kFirstStepsPerCheck = 100000;
/// A false instance may be this many generations ahead of those that only bring new terms.
constexpr uint32_t kLeadOfConflicts = 2;

void collect_parts(Sort sort, absl::flat_hash_set<uint32_t>& parts) {
  if (!sort.is(SortKind::Array)) return;
  for (const Sort part : {sort.index(), sort.element()}) {
    if (parts.insert(part.code()).second) collect_parts(part, parts);
  }
}

}  // namespace

Search::Search(Context& context, Nesting nesting)
    : context_(context),
      nesting_(std::move(nesting)),
      steps_per_check_(kFirstStepsPerCheck),
      first_step_(context.meter.steps()) {
  for (const TermId pin : nesting_.pins) add(pin);
}

/// The theory of arrays takes a declared sort to be infinite, so such a sort gets no finite
/// universe.
TermId Search::abstract(TermId formula) {
  for_each_subterm(context_.terms, formula, [&](TermId term) {
    collect_parts(context_.terms.sort(term), sorts_in_arrays_);
  });
  return lemmas_.abstract(formula);
}

void Search::add(TermId formula) {
  formulas_.push_back(abstract(formula));
  lemmas_.solver().add(formulas_.back());
}

bool Search::has_proxy(TermId term) const {
  bool found = false;
  for_each_subterm(context_.terms, term,
                   [&](TermId part) { found |= lemmas_.quantifier_of(part) != nullptr; });
  return found;
}

std::optional<Model> Search::take_model() {
  if (completion_) return std::move(completion_->model());
  if (lemmas_.solver().has_model()) return std::move(lemmas_.solver().model());
  return std::nullopt;
}

Answer Search::give_up(UnknownReason reason) {
  unknown_reason_ = reason;
  return Answer::Unknown;
}

Answer Search::check(Terms assumptions) {
  core_.clear();
  std::vector<TermId> assumed;
  for (const TermId assumption : assumptions) assumed.push_back(abstract(assumption));
  std::vector<TermId> formulas = formulas_;
  formulas.insert(formulas.end(), assumed.begin(), assumed.end());
  if (nesting_.depth > kDeepestNesting) return give_up(UnknownReason::Incomplete);
  for (; rounds_ < kMostRounds && lemmas_.instance_count() < kMostInstances; ++rounds_) {
    if (const Answer answer = solve_ground(assumed); answer != Answer::Sat) return answer;
    situation_.emplace(context_, lemmas_, lemmas_.solver().model(), formulas);
    for (Quantifier* quantifier : situation_->unwitnessed()) lemmas_.add_witness(*quantifier);
    if (!situation_->unwitnessed().empty() || bound_.tighten(*situation_)) continue;
    const Progress progress = instantiate();
    if (progress == Progress::Instances) continue;
    if (progress == Progress::None) {
      if (context_.meter.steps() >= nesting_.deadline) return give_up(UnknownReason::OutOfSteps);
      if (bound_.lift()) continue;
      break;
    }
    if (nesting_.depth > 0) {
      if (eliminate_arithmetic()) continue;
      return Answer::Sat;
    }
    const auto holds = [&](TermId formula) {
      return completion_->model().value(formula).boolean();
    };
    return std::ranges::all_of(formulas, holds) ? Answer::Sat : give_up(UnknownReason::BadModel);
  }
  return give_up(UnknownReason::Incomplete);
}

Answer Search::solve_ground(Terms assumptions) {
  const auto is_in_core = [&](TermId formula) {
    return std::ranges::count(lemmas_.solver().core(), formula) > 0;
  };
  Answer answer = Answer::Unknown;
  while (bound_.is_on()) {
    std::vector<TermId> all(assumptions.begin(), assumptions.end());
    all.push_back(bound_.guard());
    answer = solve_ground_once(all, UniverseBound::kStepsPerCheck);
    if (answer == Answer::Unknown) {
      bound_.lift();
    } else if (answer == Answer::Unsat && is_in_core(all.back())) {
      bound_.raise();
    } else {
      break;
    }
  }
  if (!bound_.is_on()) answer = solve_avoiding(assumptions);
  for (size_t i = 0; answer == Answer::Unsat && i < assumptions.size(); ++i) {
    if (is_in_core(assumptions[i])) core_.push_back(i);
  }
  return answer;
}

/// A quantifier that model after model has failed may not be needed, so it is taken to be false for
/// as long as that is consistent.
Answer Search::solve_avoiding(Terms assumptions) {
  while (true) {
    std::vector<TermId> all(assumptions.begin(), assumptions.end());
    all.insert(all.end(), avoided_.begin(), avoided_.end());
    const Answer answer = solve_ground_once(all, UINT64_MAX);
    const Terms core = lemmas_.solver().core();
    const auto blamed = std::ranges::find_first_of(avoided_, core);
    if (answer != Answer::Unsat || blamed == avoided_.end()) return answer;
    avoided_.erase(blamed);
  }
}

Answer Search::solve_ground_once(Terms assumptions, uint64_t steps) {
  Solver& solver = lemmas_.solver();
  Meter& meter = context_.meter;
  if (meter.steps() >= nesting_.deadline) return give_up(UnknownReason::OutOfSteps);
  SolveLimits limits = meter.remaining();
  limits.steps = std::min({limits.steps, steps, nesting_.deadline - meter.steps()});
  const uint64_t before = solver.steps();
  const Answer answer = solver.check(assumptions, std::move(limits));
  meter.tick(solver.steps() - before);
  if (answer != Answer::Unknown) return answer;
  if (solver.unknown_reason() == UnknownReason::Stopped) throw Exhausted(true);
  if (solver.unknown_reason() == UnknownReason::OutOfMemory) throw std::bad_alloc();
  return give_up(solver.unknown_reason());
}

/// Generations are taken in order, so that a loop of matches cannot starve the others. The model is
/// checked between two generations.
Search::Progress Search::instantiate() {
  constexpr size_t kRoundsBetweenChecks = 16;
  std::vector<Match> matches;
  for (Quantifier* quantifier : situation_->active()) {
    if (context_.options.e_matching)
      find_matches(context_, *situation_, *quantifier, 2000 + 500 * rounds_, matches);
  }
  if (matches.empty()) return check_models(true);
  const auto rank = [](const Match& match) {
    return match.generation -
           (match.is_conflict ? std::min(match.generation, kLeadOfConflicts) : 0);
  };
  std::ranges::stable_sort(matches, {}, rank);
  const bool is_due =
      rank(matches.front()) > generation_ || (rounds_ + 1) % kRoundsBetweenChecks == 0;
  const uint64_t other_steps = context_.meter.steps() - first_step_ - checking_steps_;
  if (is_due && checking_steps_ <= other_steps && check_models(false) == Progress::Model)
    return Progress::Model;
  generation_ = std::max(generation_, rank(matches.front()));
  matches.resize(std::min(matches.size(), 200 + lemmas_.instance_count() / 2));
  for (const Match& match : matches) {
    if (rank(match) <= generation_ &&
        lemmas_.add_instance(*match.quantifier, match.binding, match.generation))
      ++context_.statistics.matched_instances;
  }
  return Progress::Instances;
}

/// The styles take turns. As a last resort both are tried, with ever more steps.
Search::Progress Search::check_models(bool is_last_resort) {
  constexpr size_t kChecksWithoutBound = 3;
  const uint64_t before = context_.meter.steps();
  if (++model_checks_ == kChecksWithoutBound && nesting_.depth == 0) bound_.start();
  Progress progress = Progress::None;
  for (bool is_out_of_steps = true; is_out_of_steps && progress == Progress::None;) {
    is_out_of_steps = false;
    for (size_t i = 0; i < (is_last_resort ? 2 : 1) && progress == Progress::None; ++i) {
      const bool suggests = (model_checks_ + i) % 2 == 1;
      progress = check_model(suggests ? Completion::Style::Suggested : Completion::Style::Nearest,
                             is_out_of_steps);
      // Only the outermost search has functions to guess.
      if (nesting_.depth > 0) break;
    }
    if (!is_last_resort || context_.meter.steps() >= nesting_.deadline) break;
    if (is_out_of_steps) steps_per_check_ *= progress == Progress::None ? 8 : 2;
    steps_per_check_ = std::min(steps_per_check_, UINT64_MAX / 16);
  }
  checking_steps_ += context_.meter.steps() - before;
  return progress;
}

Search::Progress Search::check_model(Completion::Style style, bool& is_out_of_steps) {
  completion_.emplace(context_, *situation_, style, sorts_in_arrays_);
  bool holds = true;
  bool has_instances = false;
  for (size_t i = 0; i < situation_->active().size(); ++i) {
    if (holds && i == situation_->needed_count()) break;
    Quantifier& quantifier = *situation_->active()[i];
    const Refutation refutation =
        check_in_model(context_, *situation_, *completion_, quantifier, inner());
    holds &= refutation.answer == Answer::Unsat;
    is_out_of_steps |= refutation.is_out_of_steps;
    has_instances |= add_first_new(quantifier, refutation);
    if (refutation.answer != Answer::Sat) continue;
    ++quantifier.refutations;
    if (quantifier.refutations == kRefutationsToAvoid)
      avoided_.push_back(context_.terms.make(Op::Not, {quantifier.proxy}));
  }
  if (holds) return Progress::Model;
  return has_instances ? Progress::Instances : Progress::None;
}

bool Search::add_first_new(Quantifier& quantifier, const Refutation& refutation) {
  const bool added = std::ranges::any_of(refutation.bindings, [&](const Binding& binding) {
    uint32_t generation = quantifier.generation;
    for (const TermId term : binding) generation = std::max(generation, lemmas_.generation(term));
    return lemmas_.add_instance(quantifier, binding, generation + 1);
  });
  if (added) ++context_.statistics.model_instances;
  return added;
}

/// The search above solves for its variables in the instances here. A quantifier that holds by luck
/// has none, so they are added until they say all that it does. Returns whether there are new ones.
bool Search::eliminate_arithmetic() {
  constexpr size_t kMostPerQuantifier = 64;
  const size_t before = lemmas_.instance_count();
  for (Quantifier* quantifier : situation_->active()) {
    if (!context_.options.solved_instances || !eliminated_.insert(quantifier).second ||
        !is_arithmetic(context_, *quantifier))
      continue;
    for (size_t i = 0; i < kMostPerQuantifier; ++i) {
      if (!add_first_new(*quantifier, check_instances(context_, *quantifier, inner()))) break;
    }
  }
  return lemmas_.instance_count() > before;
}

Nesting Search::inner() const {
  return {nesting_.depth + 1,
          std::min(nesting_.deadline, context_.meter.steps() + steps_per_check_), nesting_.pins};
}

}  // namespace rulesmith::quantifiers
