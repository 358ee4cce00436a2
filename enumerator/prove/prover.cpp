#include "enumerator/prove/prover.h"

#include <algorithm>

#include "solver/term/transform.h"

namespace rulesmith {
namespace {

constexpr size_t kBatch = 64;
constexpr double kNanosecondsPerPair = 2e6;  // For the progress bar.

}  // namespace

Prover::Prover(const TermStore& terms, ProofOptions options, Workers& workers)
    : terms_(terms),
      first_terms_(terms),
      workers_(workers),
      domains_(workers.budget()),
      lemmas_(terms),
      context_{std::move(options), workers.budget(), domains_, &lemmas_} {}

const Ruling& Prover::ruling(Equation pair) const {
  static const Ruling untried;
  const auto found = rulings_.find(pair);
  return found == rulings_.end() ? untried : found->second;
}

Equation Prover::copy(Equation pair, TermStore& to) const {
  return {copy_term(terms_, pair.lhs, to), copy_term(terms_, pair.rhs, to)};
}

size_t Prover::decide_all(std::span<const Equation> pairs, size_t enough) {
  const auto is_new = [&](Equation pair) { return !rulings_.contains(pair); };
  size_t waiting = static_cast<size_t>(std::ranges::count_if(pairs, is_new));
  if (waiting == 0) return pairs.size();
  workers_.expect_more(static_cast<double>(waiting) * kNanosecondsPerPair);
  size_t done = 0;
  for (size_t refuted = 0; done < pairs.size() && refuted < enough;) {
    std::vector<Equation> batch;
    for (; done < pairs.size() && batch.size() < kBatch; ++done) {
      if (is_new(pairs[done])) batch.push_back(pairs[done]);
    }
    refuted += decide_batch(batch);
    waiting -= batch.size();
  }
  workers_.expect_more(-static_cast<double>(waiting) * kNanosecondsPerPair);
  if (done == pairs.size()) retry_with_lemmas(pairs);
  return done;
}

/// Returns how many are refuted.
size_t Prover::decide_batch(std::span<const Equation> pairs) {
  std::vector<Ruling> found(pairs.size());
  workers_.run(pairs.size(), static_cast<double>(pairs.size()) * kNanosecondsPerPair,
               [&](size_t i, unsigned /*worker*/) {
                 TermStore own = first_terms_;
                 found[i] = decide(own, copy(pairs[i], own), context_);
               });
  for (size_t i = 0; i < pairs.size(); ++i) {
    steps_ += found[i].steps;
    if (found[i].kind == Ruling::Proved && found[i].was_hard) lemmas_.add(pairs[i], 0);
    rulings_.emplace(pairs[i], found[i]);
  }
  return static_cast<size_t>(std::ranges::count(found, Ruling::Refuted, &Ruling::kind));
}

/// A pair may follow from one that came after it.
void Prover::retry_with_lemmas(std::span<const Equation> pairs) {
  const std::vector<Equation> proved =
      workers_.collect<Equation>(pairs.size(), 8, 0, [&](size_t i, std::vector<Equation>& found) {
        if (ruling(pairs[i]).kind != Ruling::Undecided) return;
        TermStore own = first_terms_;
        if (follows_from(lemmas_, own, copy(pairs[i], own))) found.push_back(pairs[i]);
      });
  for (const Equation pair : proved) rulings_.at(pair).kind = Ruling::Proved;
}

}  // namespace rulesmith
