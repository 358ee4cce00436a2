#include "enumerator/check/repair/learner.h"

#include <algorithm>
#include <utility>

namespace rulesmith::repair {
namespace {

constexpr size_t kMostDisjuncts = 4;
constexpr size_t kLargestPool = 48;
/// What a formula gains by taking every positive example, and loses by each disjunct, as shares of
/// the positive examples.
constexpr double kWorthOfExactness = 0.05;
constexpr double kPriceOfDisjunct = 0.002;

double cost_of(const Vocabulary& vocabulary, const Conjunction& conjunction) {
  double cost = 0;
  for (const size_t atom : conjunction) cost += vocabulary.atoms()[atom].cost;
  return cost;
}

}  // namespace

void Learner::remember(Conjunction conjunction) {
  std::erase(pool_, conjunction);
  pool_.push_back(std::move(conjunction));
}

void Learner::cover(const AtomSets& sets, const ConjunctionSearch& search) {
  ExampleSet left = sets.all_positives();
  for (size_t count = 0; count < kMostDisjuncts && !is_empty(left); ++count) {
    const std::vector<Conjunction> found = search.find(left);
    if (found.empty()) return;
    for (const Conjunction& conjunction : found) remember(conjunction);
    left = difference(left, sets.positives_of(found.front()));
  }
}

/// A disjunct has to take only what the others leave, which a shorter one may do.
void Learner::polish(const AtomSets& sets, const ConjunctionSearch& search,
                     const Disjunction& formula) {
  for (const Conjunction& conjunction : formula) {
    ExampleSet left = sets.all_positives();
    for (const Conjunction& other : formula) {
      if (&other != &conjunction) left = difference(left, sets.positives_of(other));
    }
    remember(conjunction);
    if (!is_empty(left)) remember(search.polish(conjunction, left));
  }
}

/// Drops the conjunctions that are refuted, or for which a cheaper one takes at least as much.
void Learner::prune(const AtomSets& sets) {
  std::erase_if(pool_, [&](const Conjunction& each) { return !is_empty(sets.negatives_of(each)); });
  const std::vector<Conjunction> all = pool_;
  std::erase_if(pool_, [&](const Conjunction& each) {
    const ExampleSet positives = sets.positives_of(each);
    return std::ranges::any_of(all, [&](const Conjunction& other) {
      return cost_of(vocabulary_, other) < cost_of(vocabulary_, each) &&
             is_empty(difference(positives, sets.positives_of(other)));
    });
  });
  if (pool_.size() > kLargestPool) pool_.erase(pool_.begin(), pool_.end() - kLargestPool);
}

Learner::Choice Learner::choose(const AtomSets& sets) {
  prune(sets);
  std::vector<Conjunction> pool = pool_;
  std::ranges::stable_sort(pool, std::greater(), [&](const Conjunction& each) {
    return sets.weight(sets.positives_of(each));
  });
  std::vector<ExampleSet> positives;
  for (const Conjunction& each : pool) positives.push_back(sets.positives_of(each));

  Choice best;
  std::vector<const Conjunction*> chosen;
  const auto consider = [&](const ExampleSet& left, int symbols) {
    // The costs only decide between formulas of one length.
    double price = kPriceOfSymbol * symbols;
    for (const Conjunction* each : chosen)
      price += kPriceOfDisjunct + kPriceOfSymbol * cost_of(vocabulary_, *each) / 100;
    const double merit = 1 - sets.weight(left) - price + (is_empty(left) ? kWorthOfExactness : 0);
    if (merit <= best.merit) return;
    best = {{}, merit, symbols, is_empty(left)};
    for (const Conjunction* each : chosen) best.formula.push_back(*each);
  };
  const auto add_from = [&](const auto& self, size_t first, const ExampleSet& left) -> void {
    for (size_t i = first; i < pool.size(); ++i) {
      if (are_disjoint(left, positives[i])) continue;
      chosen.push_back(&pool[i]);
      const int symbols = vocabulary_.symbols_of(chosen);
      if (symbols <= kMostSymbolsOfCondition) {
        const ExampleSet rest = difference(left, positives[i]);
        consider(rest, symbols);
        if (chosen.size() < kMostDisjuncts) self(self, i + 1, rest);
      }
      chosen.pop_back();
    }
  };
  add_from(add_from, 0, sets.all_positives());
  return best;
}

Disjunction Learner::learn(Effort effort) {
  // Most conditions have only short atoms, among which a search is quick and seldom misled.
  constexpr int kSymbolsOfShortAtom = 5;
  constexpr int kSymbolsOfShortCondition = 9;
  const AtomSets sets(vocabulary_, table_);
  if (is_empty(sets.all_positives())) return {};
  if (effort == Effort::Choose) return choose(sets).formula;

  Choice best;
  for (const int most_symbols : {kSymbolsOfShortAtom, kMostSymbolsOfCondition}) {
    const ConjunctionSearch search(vocabulary_, sets, most_symbols, budget_);
    const Conjunction& old = vocabulary_.old_atoms();
    if (!old.empty() && is_empty(sets.negatives_of(old))) polish(sets, search, {old});
    cover(sets, search);
    polish(sets, search, choose(sets).formula);
    best = choose(sets);
    for (const Conjunction& conjunction : best.formula) remember(conjunction);
    if (best.is_exact && best.symbols <= kSymbolsOfShortCondition) break;
  }
  return best.formula;
}

}  // namespace rulesmith::repair
