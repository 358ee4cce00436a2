#include "enumerator/check/repair/conjunction_search.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

namespace rulesmith::repair {
namespace {

/// The share of the positive examples that a symbol must gain to be worth its place.
constexpr double kPriceOfSymbol = 0.0008;
/// A conjunction is given up when it takes less than this share of what a finished one takes.
constexpr double kLeastShareOfBest = 0.8;
constexpr size_t kMostAtoms = 6;
/// How many partial conjunctions each of the two measures keeps.
constexpr size_t kBeamWidth = 8;
constexpr size_t kCompletedPerLevel = 2;
/// What a positive example outside the target counts, so that a conjunction is no narrower than it
/// has to be.
constexpr double kWorthOfCovered = 0.05;

Conjunction with_atom(Conjunction conjunction, size_t atom) {
  conjunction.insert(std::ranges::upper_bound(conjunction, atom), atom);
  return conjunction;
}

}  // namespace

/// The best few ways to add an atom to a conjunction of the beam.
class ConjunctionSearch::Ranking {
 public:
  struct Entry {
    double score;
    size_t parent;
    size_t atom;
    /// Two entries that agree in these two very likely take the same examples.
    double share;
    int negatives;
  };

  explicit Ranking(size_t size) : size_(size) {}

  const std::vector<Entry>& entries() const { return entries_; }
  bool admits(double score) const {
    return entries_.size() < size_ || score > entries_.back().score;
  }
  void offer(const Entry& entry) {
    if (!admits(entry.score)) return;
    const auto twin = std::ranges::find_if(entries_, [&](const Entry& other) {
      return other.share == entry.share && other.negatives == entry.negatives;
    });
    if (twin != entries_.end()) {
      if (twin->score >= entry.score) return;
      entries_.erase(twin);
    }
    entries_.insert(std::ranges::upper_bound(entries_, entry.score, std::greater(), &Entry::score),
                    entry);
    if (entries_.size() > size_) entries_.pop_back();
  }

 private:
  size_t size_;
  std::vector<Entry> entries_;
};

ConjunctionSearch::ConjunctionSearch(const Vocabulary& vocabulary, const AtomSets& sets,
                                     double cost_bound, const Budget& budget)
    : vocabulary_(vocabulary), sets_(sets), budget_(budget) {
  for (const size_t atom : sets.useful()) {
    if (vocabulary.atoms()[atom].cost < cost_bound) atoms_.push_back(atom);
  }
}

std::vector<ConjunctionSearch::Partial> ConjunctionSearch::extend(
    const std::vector<Partial>& beam, double total, double& best_share,
    std::vector<Conjunction>& complete) const {
  // A long atom that is a little better on the examples is usually worse beyond them.
  constexpr double kDiscountOfSymbol = 0.012;
  const double all_negatives = sets_.common_count(sets_.all_negatives(), sets_.all_negatives());
  Ranking by_gain(kBeamWidth);
  Ranking by_caution(kBeamWidth);
  Ranking finished(kCompletedPerLevel);

  for (size_t parent = 0; parent < beam.size(); ++parent) {
    budget_.check();
    const Partial& partial = beam[parent];
    const int before = sets_.common_count(partial.negatives, partial.negatives);
    for (const size_t atom : atoms_) {
      const double share = sets_.common_weight(partial.positives, sets_.positives_of(atom)) / total;
      if (share == 0 || share < kLeastShareOfBest * best_share) continue;
      const int negatives = sets_.common_count(partial.negatives, sets_.negatives_of(atom));
      if (negatives == before) continue;

      const double cost = partial.cost + vocabulary_.atoms()[atom].cost;
      if (negatives == 0) {
        finished.offer({share - kPriceOfSymbol * cost, parent, atom, share, 0});
        best_share = std::max(best_share, share);
        continue;
      }
      const double discount = 1 / (1 + kDiscountOfSymbol * cost);
      const double precision = share / (share + negatives / all_negatives);
      // The logarithm is slow, and at most this.
      if (by_gain.admits(share * discount * (2 * precision - 1))) {
        const double gain = share * std::log(2 * precision);
        by_gain.offer({gain * discount, parent, atom, share, negatives});
      }
      const double excluded = 1 - std::sqrt(negatives / all_negatives);
      by_caution.offer(
          {share * share * share * excluded * discount, parent, atom, share, negatives});
    }
  }

  for (const Ranking::Entry& entry : finished.entries())
    complete.push_back(with_atom(beam[entry.parent].atoms, entry.atom));
  std::vector<Partial> next;
  for (const Ranking* ranking : {&by_gain, &by_caution}) {
    for (const Ranking::Entry& entry : ranking->entries()) {
      const Partial& parent = beam[entry.parent];
      Conjunction atoms = with_atom(parent.atoms, entry.atom);
      if (entry.share < kLeastShareOfBest * best_share ||
          std::ranges::count(next, atoms, &Partial::atoms) > 0)
        continue;
      next.push_back({std::move(atoms),
                      intersection(parent.positives, sets_.positives_of(entry.atom)),
                      intersection(parent.negatives, sets_.negatives_of(entry.atom)),
                      parent.cost + vocabulary_.atoms()[entry.atom].cost});
    }
  }
  return next;
}

std::vector<Conjunction> ConjunctionSearch::find(const ExampleSet& target) const {
  assert(!is_empty(target));
  if (is_empty(sets_.all_negatives())) return {Conjunction()};

  std::vector<Conjunction> complete;
  std::vector<Partial> beam{{{}, target, sets_.all_negatives()}};
  double best_share = 0;
  for (size_t level = 0; level < kMostAtoms && !beam.empty(); ++level) {
    const double share_before = best_share;
    beam = extend(beam, sets_.weight(target), best_share, complete);
    // One more atom may still give a shorter formula, but two hardly do.
    if (share_before > 0 && best_share == share_before) break;
  }

  const Goal goal{target, kWorthOfCovered};
  std::vector<Conjunction> found;
  for (const Conjunction& conjunction : complete) {
    Conjunction polished = polish(conjunction, goal);
    if (std::ranges::count(found, polished) == 0) found.push_back(std::move(polished));
  }
  std::ranges::stable_sort(found, std::greater(),
                           [&](const Conjunction& each) { return merit(each, goal); });
  return found;
}

double ConjunctionSearch::merit(const Conjunction& conjunction, Goal goal) const {
  const ExampleSet positives = sets_.positives_of(conjunction);
  double cost = 0;
  for (const size_t atom : conjunction) cost += vocabulary_.atoms()[atom].cost;
  const double share = sets_.common_weight(positives, goal.target) / sets_.weight(goal.target);
  return share + goal.worth_of_others * sets_.weight(positives) - kPriceOfSymbol * cost;
}

std::optional<Conjunction> ConjunctionSearch::completed(Conjunction rest, Goal goal) const {
  const ExampleSet negatives = sets_.negatives_of(rest);
  if (is_empty(negatives)) return vocabulary_.with_guards(std::move(rest));
  const ExampleSet positives = sets_.positives_of(rest);
  const ExampleSet wanted = intersection(positives, goal.target);
  const double total = sets_.weight(goal.target);

  std::optional<size_t> best;
  double best_merit = 0;
  for (const size_t atom : atoms_) {
    if (!are_disjoint(negatives, sets_.negatives_of(atom))) continue;
    const ExampleRow row = sets_.positives_of(atom);
    const double atom_merit = sets_.common_weight(wanted, row) / total +
                              goal.worth_of_others * sets_.common_weight(positives, row) -
                              kPriceOfSymbol * vocabulary_.atoms()[atom].cost;
    if (best && atom_merit <= best_merit) continue;
    best = atom;
    best_merit = atom_merit;
  }
  if (!best) return std::nullopt;
  return vocabulary_.with_guards(with_atom(std::move(rest), *best));
}

Conjunction ConjunctionSearch::shorten(Conjunction conjunction, const ExampleSet& target) const {
  return polish(std::move(conjunction), {target, 0});
}

Conjunction ConjunctionSearch::polish(Conjunction conjunction, Goal goal) const {
  assert(is_empty(sets_.negatives_of(conjunction)) && !is_empty(goal.target));
  Conjunction best = vocabulary_.with_guards(std::move(conjunction));
  Conjunction before;
  while (before != best) {
    budget_.check();
    before = best;
    for (size_t i = 0; i < before.size(); ++i) {
      for (size_t j = i; j < before.size(); ++j) {
        Conjunction rest = before;
        std::erase_if(rest, [&](size_t atom) { return atom == before[i] || atom == before[j]; });
        const std::optional<Conjunction> changed = completed(std::move(rest), goal);
        if (changed && merit(*changed, goal) > merit(best, goal)) best = *changed;
      }
    }
  }
  return best;
}

}  // namespace rulesmith::repair
