#include "solver/smt/quantifiers/instantiator.h"

#include <algorithm>
#include <new>
#include <utility>

#include "solver/term/traversal.h"

// Implements Instantiator. The ground solver sees a Boolean variable, the proxy, for each
// quantifier. A proxy that is false gets a witness, and one that is true gets instances. For
// example, from "for all x, f(x) > 0" and f(a) < 0, the instance at x = a makes the ground problem
// unsatisfiable.

namespace rulesmith::quantifiers {
namespace {

// Instantiation need not end, so past these limits the answer is Unknown.
constexpr size_t kMostRounds = 3000;
constexpr size_t kMostInstances = 200000;
constexpr size_t kDeepestNesting = 40;

/// After this many counterexamples a quantifier is assumed to be false, if that is consistent.
constexpr size_t kCounterexamplesToAvoid = 16;
/// The steps that the search for one counterexample gets at first.
constexpr uint64_t kFirstStepsPerCheck = 100000;
/// An instance that is false in the model is ranked as if it were this many generations older.
constexpr uint32_t kConflictBonus = 2;

/// The generation by which a match is ordered.
uint32_t rank_of(const Match& match) {
  const uint32_t bonus = match.truth == false ? kConflictBonus : 0;
  return match.generation - std::min(match.generation, bonus);
}

}  // namespace

Instantiator::Instantiator(Context& context, Nesting nesting)
    : context_(context),
      nesting_(std::move(nesting)),
      steps_per_check_(kFirstStepsPerCheck),
      first_step_(context.meter.steps()) {
  for (const TermId fixed_value : nesting_.fixed_values) add(fixed_value);
}

/// Replaces the quantifiers of `formula` by proxies, and notes the sorts that are parts of others.
/// The theories of those take a declared sort to be infinite, so it must not get a finite universe.
TermId Instantiator::abstract(TermId formula) {
  absl::flat_hash_set<uint32_t> seen;
  for_each_subterm(context_.terms, formula, [&](TermId term) {
    const Sort sort = context_.terms.sort(term);
    const bool is_new = sort.has_parts() && seen.insert(sort.code()).second;
    if (!is_new) return;
    for (const Sort part : sort.parts()) inner_sorts_.insert(part.code());
  });
  return ground_.abstract(formula);
}

void Instantiator::add(TermId formula) {
  formulas_.push_back(abstract(formula));
  ground_.solver().add(formulas_.back());
}

bool Instantiator::has_proxy(TermId term) const {
  bool found = false;
  for_each_subterm(context_.terms, term,
                   [&](TermId part) { found |= ground_.quantifier_of(part) != nullptr; });
  return found;
}

std::optional<Model> Instantiator::take_model() {
  if (completion_) return std::move(completion_->model());
  if (ground_.solver().has_model()) return std::move(ground_.solver().model());
  return std::nullopt;
}

Answer Instantiator::give_up(UnknownReason reason) {
  unknown_reason_ = reason;
  return Answer::Unknown;
}

Answer Instantiator::check(Terms assumptions) {
  core_.clear();
  std::vector<TermId> assumed;
  for (const TermId assumption : assumptions) assumed.push_back(abstract(assumption));
  std::vector<TermId> formulas = formulas_;
  formulas.insert(formulas.end(), assumed.begin(), assumed.end());
  if (nesting_.depth > kDeepestNesting) return give_up(UnknownReason::Incomplete);

  for (; rounds_ < kMostRounds && ground_.instance_count() < kMostInstances; ++rounds_) {
    if (const Answer answer = solve_ground(assumed); answer != Answer::Sat) return answer;
    relevancy_.emplace(context_, ground_, ground_.solver().model(), formulas);
    for (Quantifier* quantifier : relevancy_->unwitnessed()) ground_.add_witness(*quantifier);
    if (!relevancy_->unwitnessed().empty()) continue;
    const bool has_new_bounds = bound_.tighten(*relevancy_);
    if (has_new_bounds) continue;

    const Progress progress = instantiate();
    if (progress == Progress::Instances) continue;
    if (progress == Progress::None) {
      if (context_.meter.steps() >= nesting_.deadline) return give_up(UnknownReason::OutOfSteps);
      const bool was_bounded = bound_.lift();
      if (was_bounded) continue;
      break;
    }

    // The quantifiers hold in the completed model.
    if (nesting_.depth > 0) {
      const bool has_new_instances = eliminate_arithmetic();
      if (has_new_instances) continue;
      return Answer::Sat;
    }
    const auto holds = [&](TermId formula) {
      return completion_->model().value(formula).boolean();
    };
    return std::ranges::all_of(formulas, holds) ? Answer::Sat : give_up(UnknownReason::BadModel);
  }
  return give_up(UnknownReason::Incomplete);
}

/// Solves the ground problem, under the bound on universes for as long as that is on. Never answers
/// Unsat because of the bound or of `avoided_`. After Unsat, `core_` is set.
Answer Instantiator::solve_ground(Terms assumptions) {
  const auto is_in_core = [&](TermId formula) {
    return std::ranges::count(ground_.solver().core(), formula) > 0;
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
  if (answer != Answer::Unsat) return answer;

  for (size_t i = 0; i < assumptions.size(); ++i) {
    if (is_in_core(assumptions[i])) core_.push_back(i);
  }
  return answer;
}

/// A quantifier that has failed in many models may not be needed at all. So it is assumed to be
/// false until that assumption appears in a core.
Answer Instantiator::solve_avoiding(Terms assumptions) {
  while (true) {
    std::vector<TermId> all(assumptions.begin(), assumptions.end());
    all.insert(all.end(), avoided_.begin(), avoided_.end());
    const Answer answer = solve_ground_once(all, UINT64_MAX);
    const Terms core = ground_.solver().core();
    const auto blamed = std::ranges::find_first_of(avoided_, core);
    if (answer != Answer::Unsat || blamed == avoided_.end()) return answer;
    avoided_.erase(blamed);
  }
}

/// One check of the ground solver, with at most `steps` steps, which are charged to the meter.
Answer Instantiator::solve_ground_once(Terms assumptions, uint64_t steps) {
  Solver& solver = ground_.solver();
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

/// The matches of the active quantifiers, the oldest first. Instances that are true come last.
std::vector<Match> Instantiator::ranked_matches(TrueInstances true_instances) {
  // The number of terms that each trigger may try grows with the rounds.
  constexpr size_t kFirstEffort = 2000;
  constexpr size_t kEffortPerRound = 500;
  std::vector<Match> matches;
  if (!context_.options.e_matching) return matches;
  const size_t effort = kFirstEffort + kEffortPerRound * rounds_;
  for (Quantifier* quantifier : relevancy_->active())
    find_matches(context_, *relevancy_, *quantifier, effort, true_instances, matches);
  std::ranges::stable_sort(matches, {}, [](const Match& match) {
    return std::pair(match.truth == true, rank_of(match));
  });
  return matches;
}

/// One round of instantiation. Matches are taken in the order of their generations, so that a
/// matching loop cannot starve the other quantifiers. The model is checked between two generations.
Instantiator::Progress Instantiator::instantiate() {
  constexpr size_t kRoundsBetweenChecks = 16;
  // A round adds at most this many instances, plus half as many as there are already.
  constexpr size_t kInstancesPerRound = 200;
  constexpr size_t kLargeProblem = 1000;  // In instances.

  std::vector<Match> matches = ranked_matches(TrueInstances::Skipped);
  if (matches.empty()) return check_models(/*is_last_resort=*/true);
  const uint32_t oldest = rank_of(matches.front());

  // While there are matches, checking models may take at most half of the steps.
  const bool is_due = oldest > generation_ || (rounds_ + 1) % kRoundsBetweenChecks == 0;
  const uint64_t other_steps = context_.meter.steps() - first_step_ - checking_steps_;
  if (is_due && checking_steps_ <= other_steps) {
    const Progress progress = check_models(/*is_last_resort=*/false);
    if (progress == Progress::Model) return Progress::Model;
  }
  generation_ = std::max(generation_, oldest);

  // A round takes time in proportion to the whole problem, and each new model may call for just a
  // few more instances. So a round of a large problem is filled up with younger instances, and then
  // with true ones, which later models are likely to need.
  const size_t count = ground_.instance_count();
  const size_t fewest = count < kLargeProblem ? 0 : count / 2;
  if (matches.size() < fewest) matches = ranked_matches(TrueInstances::Included);
  matches.resize(std::min(matches.size(), kInstancesPerRound + count / 2));
  for (size_t i = 0; i < matches.size(); ++i) {
    const Match& match = matches[i];
    if (i >= fewest && (rank_of(match) > generation_ || match.truth == true)) break;
    const bool is_new = ground_.add_instance(*match.quantifier, match.binding, match.generation);
    if (is_new) ++context_.statistics.matched_instances;
  }
  return Progress::Instances;
}

/// Completes the ground model and checks the quantifiers in it. Calls alternate between the two
/// styles of completion. If matching has found nothing, `is_last_resort` is set: then both styles
/// are tried, again and again with more steps while a lack of steps is what stops them.
Instantiator::Progress Instantiator::check_models(bool is_last_resort) {
  constexpr size_t kChecksWithoutBound = 3;
  const uint64_t before = context_.meter.steps();
  ++model_checks_;
  if (model_checks_ == kChecksWithoutBound && nesting_.depth == 0) bound_.start();

  Progress progress = Progress::None;
  bool is_out_of_steps = true;
  while (is_out_of_steps && progress == Progress::None) {
    is_out_of_steps = false;
    for (size_t i = 0; i < (is_last_resort ? 2 : 1) && progress == Progress::None; ++i) {
      const bool suggests = (model_checks_ + i) % 2 == 1;
      progress = check_model(suggests ? Completion::Style::Suggested : Completion::Style::Nearest,
                             is_out_of_steps);
      // Only the outermost Instantiator has functions to complete, so here the style has no effect.
      if (nesting_.depth > 0) break;
    }
    if (!is_last_resort || context_.meter.steps() >= nesting_.deadline) break;
    if (is_out_of_steps) steps_per_check_ *= progress == Progress::None ? 8 : 2;
    // The limit leaves room to multiply again without overflow.
    steps_per_check_ = std::min(steps_per_check_, UINT64_MAX / 16);
  }
  checking_steps_ += context_.meter.steps() - before;
  return progress;
}

/// Looks for a counterexample to each active quantifier in one completion of the ground model, and
/// adds an instance for each that it finds. Sets `is_out_of_steps` if one of the searches ran out.
Instantiator::Progress Instantiator::check_model(Completion::Style style, bool& is_out_of_steps) {
  completion_.emplace(context_, *relevancy_, style, inner_sorts_);
  bool holds = true;
  bool has_instances = false;
  for (size_t i = 0; i < relevancy_->active().size(); ++i) {
    // If the needed quantifiers hold, the others, which come from instances, do not matter.
    if (holds && i == relevancy_->needed_count()) break;
    Quantifier& quantifier = *relevancy_->active()[i];
    const QuantifierCheck result =
        check_in_model(context_, *relevancy_, *completion_, quantifier, inner());
    holds &= result.answer == Answer::Unsat;
    is_out_of_steps |= result.is_out_of_steps;
    has_instances |= add_first_new_instance(quantifier, result);

    if (result.answer != Answer::Sat) continue;
    ++quantifier.counterexample_count;
    if (quantifier.counterexample_count == kCounterexamplesToAvoid)
      avoided_.push_back(context_.terms.make(Op::Not, {quantifier.proxy}));
  }
  if (holds) return Progress::Model;
  return has_instances ? Progress::Instances : Progress::None;
}

/// Adds the first binding of `result` that gives a new instance. Returns whether there was one.
bool Instantiator::add_first_new_instance(Quantifier& quantifier, const QuantifierCheck& result) {
  for (const Binding& binding : result.bindings) {
    uint32_t generation = quantifier.generation;
    for (const TermId term : binding) generation = std::max(generation, ground_.generation(term));
    const bool is_new = ground_.add_instance(quantifier, binding, generation + 1);
    if (is_new) {
      ++context_.statistics.model_instances;
      return true;
    }
  }
  return false;
}

/// Quantifier elimination in a nested Instantiator. The enclosing Instantiator solves for its
/// variables in the instances that were made here. A quantifier that happens to hold in the model
/// has no instances, and so would tell it nothing. So each purely arithmetic quantifier gets
/// instances until together they imply it. Returns whether there are new instances.
bool Instantiator::eliminate_arithmetic() {
  constexpr size_t kMostPerQuantifier = 64;
  const size_t before = ground_.instance_count();
  for (Quantifier* quantifier : relevancy_->active()) {
    if (!context_.options.solved_instances) continue;
    const bool is_first_time = eliminated_.insert(quantifier).second;
    if (!is_first_time || !is_arithmetic(context_, *quantifier)) continue;

    for (size_t i = 0; i < kMostPerQuantifier; ++i) {
      const bool is_added =
          add_first_new_instance(*quantifier, check_instances(context_, *quantifier, inner()));
      if (!is_added) break;
    }
  }
  return ground_.instance_count() > before;
}

/// The Nesting of an Instantiator that looks for a counterexample on behalf of this one.
Nesting Instantiator::inner() const {
  return {nesting_.depth + 1,
          std::min(nesting_.deadline, context_.meter.steps() + steps_per_check_),
          nesting_.fixed_values};
}

}  // namespace rulesmith::quantifiers
