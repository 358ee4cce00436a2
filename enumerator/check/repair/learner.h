#pragma once

#include <vector>

#include "enumerator/check/repair/conjunction_search.h"

// Learns a disjunction of conjunctions from a truth table. Conjunctions are found one after
// another, each for the positive examples that the earlier ones leave, so the largest region is
// covered first and whole. The first choice is not always part of the best formula, so all that
// were found go into a pool, from which the best few are then chosen together.

namespace rulesmith::repair {

class Learner {
 public:
  /// Whether to look for new conjunctions, or only to choose among those that no example refutes.
  enum class Effort : uint8_t { Search, Choose };

  /// The arguments must outlive the learner.
  Learner(const Vocabulary& vocabulary, const TruthTable& table, const Budget& budget)
      : vocabulary_(vocabulary), table_(table), budget_(budget) {}

  /// A formula that takes no negative example of the table. It is empty if none was found that
  /// takes a positive one. Throws Stopped.
  Disjunction learn(Effort effort);

 private:
  struct Choice {
    Disjunction formula{};
    double merit = -1;
    /// The cost of its atoms and connectives.
    double cost = 0;
    /// Whether it takes all positive examples.
    bool is_exact = false;
  };

  void remember(Conjunction conjunction);
  void cover(const AtomSets& sets, const ConjunctionSearch& search);
  void polish(const AtomSets& sets, const ConjunctionSearch& search, const Disjunction& formula);
  void prune(const AtomSets& sets);
  Choice choose(const AtomSets& sets);

  const Vocabulary& vocabulary_;
  const TruthTable& table_;
  const Budget& budget_;
  /// Conjunctions that take no negative example, from the oldest to the newest.
  std::vector<Conjunction> pool_;
};

}  // namespace rulesmith::repair
