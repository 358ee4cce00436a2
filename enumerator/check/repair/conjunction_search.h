#pragma once

#include <optional>
#include <vector>

#include "enumerator/check/repair/atom_sets.h"

// Finds conjunctions that take many positive examples and no negative one. A beam search adds one
// atom at a time, by the information gain of Quinlan's FOIL and by a measure that dislikes losing
// positive examples. Early atoms are chosen with little knowledge, so each result is then polished:
// one or two atoms are taken out, and the best single atom that does their job is put in.

namespace rulesmith::repair {

class ConjunctionSearch {
 public:
  /// Uses the useful atoms that cost less than `cost_bound`. The arguments must outlive this.
  ConjunctionSearch(const Vocabulary& vocabulary, const AtomSets& sets, double cost_bound,
                    const Budget& budget);

  /// A few conjunctions that take no negative example, and as much of `target` as can be found.
  /// The best is the first, and all have their guards. Throws Stopped.
  std::vector<Conjunction> find(const ExampleSet& target) const;
  /// A conjunction that is at least as good for `target`. `conjunction` takes no negative example.
  Conjunction shorten(Conjunction conjunction, const ExampleSet& target) const;

 private:
  struct Partial {
    Conjunction atoms;
    ExampleSet positives;
    ExampleSet negatives;
    double cost = 0;
  };
  /// The positive examples to take, and what the others count in comparison.
  struct Goal {
    const ExampleSet& target;
    double worth_of_others;
  };
  class Ranking;

  /// One level of the search. Appends the conjunctions that it completes to `complete`.
  std::vector<Partial> extend(const std::vector<Partial>& beam, double total, double& best_share,
                              std::vector<Conjunction>& complete) const;
  /// `rest` with the best atom that excludes its negative examples, if it has some and there is
  /// one.
  std::optional<Conjunction> completed(Conjunction rest, Goal goal) const;
  Conjunction polish(Conjunction conjunction, Goal goal) const;
  double merit(const Conjunction& conjunction, Goal goal) const;

  const Vocabulary& vocabulary_;
  const AtomSets& sets_;
  const Budget& budget_;
  std::vector<size_t> atoms_;
};

}  // namespace rulesmith::repair
