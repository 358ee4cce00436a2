#pragma once

#include <vector>

#include "enumerator/check/repair/atom_sets.h"

// Finds conjunctions that take many positive examples and no negative one. A beam search adds one
// atom at a time, by the information gain of Quinlan's FOIL and by a measure that dislikes losing
// positive examples. Early atoms are chosen with little knowledge, so each result is then polished:
// one or two atoms are taken out, and the best single atom that does their job is put in.

namespace rulesmith::repair {

/// The share of the positive examples that a symbol must gain to be worth its place.
constexpr double kPriceOfSymbol = 0.0008;

class ConjunctionSearch {
 public:
  /// Uses the useful atoms that have at most `most_symbols`. The arguments must outlive this.
  ConjunctionSearch(const Vocabulary& vocabulary, const AtomSets& sets, int most_symbols,
                    const Budget& budget);

  /// A few conjunctions that take no negative example, and as much of `target` as can be found.
  /// The best is the first, and all have their guards. Throws Stopped.
  std::vector<Conjunction> find(const ExampleSet& target) const;
  /// A conjunction that is at least as good for `target`. `conjunction` takes no negative example.
  Conjunction polish(Conjunction conjunction, const ExampleSet& target) const;

 private:
  struct Partial {
    Conjunction atoms;
    ExampleSet positives;
    ExampleSet negatives;
    double cost = 0;
  };
  class Ranking;

  /// One level of the search. Appends the conjunctions that it completes to `complete`.
  std::vector<Partial> extend(const std::vector<Partial>& beam, double total, double& best_share,
                              std::vector<Conjunction>& complete) const;
  /// `rest` with the best atom that excludes its negative examples, if it has some and there is one.
  std::optional<Conjunction> completed(Conjunction rest, const ExampleSet& target) const;
  double merit(const Conjunction& conjunction, const ExampleSet& target) const;

  const Vocabulary& vocabulary_;
  const AtomSets& sets_;
  const Budget& budget_;
  std::vector<size_t> atoms_;
};

}  // namespace rulesmith::repair
