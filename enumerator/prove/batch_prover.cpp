#include "enumerator/prove/batch_prover.h"

#include <algorithm>
#include <utility>

#include "solver/term/transform.h"

// Decides the pairs of a run in batches, and keeps the harder proofs as lemmas for later batches.

namespace rulesmith {
namespace {

/// The work that the progress bar expects for so many pairs.
double expected_nanoseconds(size_t pairs) {
  constexpr double kNanosecondsPerPair = 2e6;
  return static_cast<double>(pairs) * kNanosecondsPerPair;
}

/// Whether normal forms, or a cheap argument for every width, have proved the pair.
bool is_immediate(const Verdict& verdict) {
  const Proved* proved = std::get_if<Proved>(&verdict);
  if (proved == nullptr) return false;
  const Method method = proved->method;
  return method == Method::NormalForms || method == Method::RingForm ||
         method == Method::BitAutomaton;
}

/// A pair that is proved immediately, or from other lemmas, is not worth keeping as a lemma.
bool is_useful_lemma(const Verdict& verdict) {
  const Proved* proved = std::get_if<Proved>(&verdict);
  return proved != nullptr && !is_immediate(verdict) && proved->method != Method::Lemmas;
}

}  // namespace

BatchProver::BatchProver(const TermStore& terms, const ProofOptions& options, Workers& workers)
    : terms_(terms),
      initial_terms_(terms),
      workers_(workers),
      steps_per_pair_(options.steps),
      domains_(workers.budget()),
      lemmas_(terms),
      easy_strategy_(strategy_for_easy_pairs(options, domains_)),
      hard_strategy_(strategy_for_hard_pairs(options, lemmas_)) {}

const Verdict& BatchProver::verdict(Equation pair) const {
  static const Verdict untried = Undecided{};
  const auto found = verdicts_.find(pair);
  return found == verdicts_.end() ? untried : found->second;
}

void BatchProver::decide_all(std::span<const Equation> pairs) {
  run_pass(Pass::Easy, pairs, SIZE_MAX);
  run_pass(Pass::Hard, pairs, SIZE_MAX);
}

void BatchProver::decide_until_refuted(std::span<const Equation> pairs, size_t enough_refuted) {
  if (run_pass(Pass::Easy, pairs, enough_refuted) == 0) run_pass(Pass::Hard, pairs, enough_refuted);
}

/// Threads wait for the slowest pair of a batch, so batches should be long. But a hard pair cannot
/// use the lemmas of its own batch, so those must stay a small part of all.
size_t BatchProver::batch_size(Pass pass) const {
  constexpr size_t kEasyPairs = 256;
  constexpr size_t kFewestHardPairs = 32;
  constexpr size_t kEarlierPairsForEach = 8;
  if (pass == Pass::Easy) return kEasyPairs;
  return std::max(kFewestHardPairs, hard_pairs_tried_ / kEarlierPairsForEach);
}

size_t BatchProver::run_pass(Pass pass, std::span<const Equation> pairs, size_t enough_refuted) {
  std::vector<Equation> waiting;
  for (const Equation pair : pairs) {
    const Pass next_pass = hard_pairs_.contains(pair) ? Pass::Hard : Pass::Easy;
    if (next_pass == pass && !is_finished(pair)) waiting.push_back(pair);
  }
  workers_.expect_more(expected_nanoseconds(waiting.size()));

  std::span<const Equation> rest = waiting;
  size_t refuted = 0;
  while (!rest.empty() && refuted < enough_refuted) {
    const std::span<const Equation> batch = rest.first(std::min(batch_size(pass), rest.size()));
    rest = rest.subspan(batch.size());
    refuted += decide_batch(pass, batch);
  }

  // Withdraw the estimate for the pairs that were not reached.
  workers_.expect_more(-expected_nanoseconds(rest.size()));
  if (pass == Pass::Hard && rest.empty()) retry_with_lemmas(pairs);
  return refuted;
}

BatchProver::Outcome BatchProver::decide_in_new_store(Equation pair,
                                                      const Strategy& strategy) const {
  TermStore terms = initial_terms_;
  const TermId lhs = copy_term(terms_, pair.lhs, terms);
  const TermId rhs = copy_term(terms_, pair.rhs, terms);
  const auto earlier = hard_pairs_.find(pair);
  const uint64_t spent = earlier != hard_pairs_.end() ? earlier->second : 0;
  ProofBudget budget{workers_.budget(), steps_per_pair_ - std::min(spent, steps_per_pair_)};
  Verdict verdict = decide(terms, make_claim(terms, {lhs, rhs}), strategy, budget);
  return {std::move(verdict), budget.steps_taken};
}

size_t BatchProver::decide_batch(Pass pass, std::span<const Equation> pairs) {
  // What the sampling and the lemmas cost, in steps of the solver.
  constexpr uint64_t kStepsBeforeSolver = 10'000;
  // Nobody asks which lemmas a proof has used, so all get one label.
  constexpr Reason kAnyLemma = 0;

  const Strategy& strategy = pass == Pass::Easy ? easy_strategy_ : hard_strategy_;
  std::vector<Outcome> outcomes(pairs.size());
  workers_.run(pairs.size(), expected_nanoseconds(pairs.size()),
               [&](size_t i, unsigned /*worker*/) {
                 outcomes[i] = decide_in_new_store(pairs[i], strategy);
               });

  if (pass == Pass::Hard) hard_pairs_tried_ += pairs.size();

  size_t refuted = 0;
  for (size_t i = 0; i < pairs.size(); ++i) {
    Verdict& verdict = outcomes[i].verdict;
    steps_taken_ += outcomes[i].steps;
    if (pass == Pass::Easy && !is_immediate(verdict)) steps_taken_ += kStepsBeforeSolver;
    if (pass == Pass::Easy && is_undecided(verdict)) {
      hard_pairs_.emplace(pairs[i], outcomes[i].steps);
      continue;
    }
    if (is_useful_lemma(verdict)) lemmas_.add(pairs[i], kAnyLemma);
    if (is_refuted(verdict)) ++refuted;
    verdicts_.emplace(pairs[i], std::move(verdict));
  }
  return refuted;
}

/// Tries the undecided pairs again, since the lemmas that were proved after them may now suffice.
void BatchProver::retry_with_lemmas(std::span<const Equation> pairs) {
  constexpr size_t kPairsPerTask = 8;
  const Strategy strategy = strategy_for_retries(lemmas_);
  const auto retry = [&](size_t i, std::vector<Equation>& proved) {
    if (!is_undecided(verdict(pairs[i]))) return;
    if (is_proved(decide_in_new_store(pairs[i], strategy).verdict)) proved.push_back(pairs[i]);
  };
  for (const Equation pair :
       workers_.collect<Equation>(pairs.size(), kPairsPerTask, Workers::kNoProgress, retry)) {
    // A pair has no condition, so every point meets it.
    verdicts_.at(pair) = Proved{Method::Lemmas, ConditionStatus::Satisfiable};
  }
}

}  // namespace rulesmith
