#include "enumerator/check/repair/learner.h"

#include <algorithm>
#include <array>
#include <utility>

namespace rulesmith::repair {
namespace {

constexpr int kMostSymbolsOfCondition = 40;
constexpr size_t kMostDisjuncts = 4;
constexpr size_t kLargestPool = 56;

/// How good a formula is, as a share of the positive examples. It misses the share `missed`. An
/// exact formula tells the reader all, so it may be longer and have stranger atoms.
double merit_of(double missed, size_t disjuncts, int symbols, double surcharge) {
  constexpr double kWorthOfExactness = 0.03;
  constexpr double kPriceInFormula = 0.0014;
  constexpr double kPriceOfDisjunct = 0.002;
  const auto count = static_cast<double>(disjuncts);
  const double price = kPriceInFormula * (symbols + surcharge) + kPriceOfDisjunct * count;
  if (missed == 0) return 1 + kWorthOfExactness - price;
  return 1 - missed - price - kPriceInFormula * surcharge - kPriceOfDisjunct * count * (count - 1);
}

double cost_of(const Vocabulary& vocabulary, const Conjunction& conjunction) {
  double cost = 0;
  for (const size_t atom : conjunction) cost += vocabulary.atoms()[atom].cost;
  return cost;
}

double surcharge_of(const Vocabulary& vocabulary, const Conjunction& conjunction) {
  double surcharge = cost_of(vocabulary, conjunction);
  for (const size_t atom : conjunction) surcharge -= vocabulary.atoms()[atom].symbols;
  return surcharge;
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
    if (!is_empty(left)) remember(search.shorten(conjunction, left));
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
  positives.reserve(pool.size());
  for (const Conjunction& each : pool) positives.push_back(sets.positives_of(each));

  Choice best;
  std::vector<const Conjunction*> chosen;
  const auto consider = [&](const ExampleSet& left, int symbols) {
    double surcharge = 0;
    for (const Conjunction* each : chosen) surcharge += surcharge_of(vocabulary_, *each);
    const double merit = merit_of(sets.weight(left), chosen.size(), symbols, surcharge);
    if (merit <= best.merit) return;
    best = {{}, merit, symbols + surcharge, is_empty(left)};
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
  // Most conditions have only plain atoms, among which a search is quick and seldom misled. So the
  // dearer atoms come in stages, and only while one of them could give a better formula.
  constexpr std::array<double, 3> kCostBounds{6, 9, 1000};
  const AtomSets sets(vocabulary_, table_);
  if (is_empty(sets.all_positives())) return {};
  if (effort == Effort::Choose) return choose(sets).formula;

  Choice best;
  for (const double cost_bound : kCostBounds) {
    const ConjunctionSearch search(vocabulary_, sets, cost_bound, budget_);
    const std::vector<Conjunction> plainer_pool = pool_;
    const Conjunction& old = vocabulary_.old_atoms();
    if (!old.empty() && is_empty(sets.negatives_of(old))) polish(sets, search, {old});
    cover(sets, search);
    polish(sets, search, choose(sets).formula);
    Choice choice = choose(sets);
    // A strange atom can fit a few widths by chance, and no proof for the others would notice.
    if (cost_bound == kCostBounds.back() && !choice.is_exact && !best.formula.empty() &&
        !vocabulary_.problem().has_one_instance()) {
      pool_ = plainer_pool;
      break;
    }
    best = std::move(choice);
    for (const Conjunction& conjunction : best.formula) remember(conjunction);
    if (best.is_exact && best.cost < 2 * cost_bound) break;
  }
  return best.formula;
}

}  // namespace rulesmith::repair
