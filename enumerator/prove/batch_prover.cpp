#include "enumerator/prove/batch_prover.h"

#include <algorithm>
#include <utility>

#include "solver/term/transform.h"

// Decides the pairs of a run in batches, and keeps the harder proofs as lemmas for later batches.

namespace rulesmith {
namespace {

constexpr size_t kPairsPerBatch = 64;

/// The work that the progress bar expects for so many pairs.
double expected_nanoseconds(size_t pairs) {
  constexpr double kNanosecondsPerPair = 2e6;
  return static_cast<double>(pairs) * kNanosecondsPerPair;
}

/// Whether a stage that comes before sampling has proved the pair.
bool is_immediate(const Verdict& verdict) {
  const Proved* proved = std::get_if<Proved>(&verdict);
  if (proved == nullptr) return false;
  const Method method = proved->method;
  return method == Method::NormalForms || method == Method::RingForm ||
         method == Method::BitAutomaton;
}

/// A pair that is proved before sampling, or from other lemmas, is not worth keeping as a lemma.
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
      strategy_(strategy_for_pairs(options, domains_, &lemmas_)) {}

const Verdict& BatchProver::verdict(Equation pair) const {
  static const Verdict untried = Undecided{};
  const auto found = verdicts_.find(pair);
  return found == verdicts_.end() ? untried : found->second;
}

size_t BatchProver::decide_until_refuted(std::span<const Equation> pairs, size_t enough_refuted) {
  const auto is_new = [&](Equation pair) { return !verdicts_.contains(pair); };
  auto waiting = static_cast<size_t>(std::ranges::count_if(pairs, is_new));
  if (waiting == 0) return pairs.size();
  workers_.expect_more(expected_nanoseconds(waiting));

  size_t done = 0;
  size_t refuted = 0;
  while (done < pairs.size() && refuted < enough_refuted) {
    std::vector<Equation> batch;
    for (; done < pairs.size() && batch.size() < kPairsPerBatch; ++done) {
      if (is_new(pairs[done])) batch.push_back(pairs[done]);
    }
    refuted += decide_batch(batch);
    waiting -= batch.size();
  }

  // Withdraw the estimate for the pairs that were not reached.
  workers_.expect_more(-expected_nanoseconds(waiting));
  if (done == pairs.size()) retry_with_lemmas(pairs);
  return done;
}

BatchProver::Outcome BatchProver::decide_in_new_store(Equation pair,
                                                      const Strategy& strategy) const {
  TermStore terms = initial_terms_;
  const TermId lhs = copy_term(terms_, pair.lhs, terms);
  const TermId rhs = copy_term(terms_, pair.rhs, terms);
  ProofBudget budget{workers_.budget(), steps_per_pair_};
  Verdict verdict = decide(terms, make_claim(terms, {lhs, rhs}), strategy, budget);
  return {std::move(verdict), budget.steps_taken};
}

size_t BatchProver::decide_batch(std::span<const Equation> pairs) {
  // What the sampling and the lemmas cost, in steps of the solver.
  constexpr uint64_t kStepsBeforeSolver = 10'000;
  // Nobody asks which lemmas a proof has used, so all get one label.
  constexpr Reason kAnyLemma = 0;

  std::vector<Outcome> outcomes(pairs.size());
  workers_.run(pairs.size(), expected_nanoseconds(pairs.size()),
               [&](size_t i, unsigned /*worker*/) {
                 outcomes[i] = decide_in_new_store(pairs[i], strategy_);
               });

  size_t refuted = 0;
  for (size_t i = 0; i < pairs.size(); ++i) {
    Verdict& verdict = outcomes[i].verdict;
    steps_taken_ += outcomes[i].steps;
    if (!is_immediate(verdict)) steps_taken_ += kStepsBeforeSolver;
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
