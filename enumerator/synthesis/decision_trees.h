#pragma once

#include <vector>

#include <absl/container/flat_hash_set.h>

#include "enumerator/synthesis/concatenations.h"
#include "enumerator/synthesis/conditional.h"
#include "enumerator/synthesis/enumeration.h"
#include "enumerator/synthesis/task.h"

namespace rulesmith::synthesis {

/// Divide and conquer, after Alur, Radhakrishna and Udupa (TACAS 2017): terms that are right on
/// some points become the leaves of a tree, and guards tell the points apart.
class DecisionTrees {
 public:
  /// The task is pointwise.
  DecisionTrees(Task& task, Enumeration& enumeration, const Conditional& conditional,
                const Budget& budget);

  void add(SymbolId symbol, EntryId entry, const void* column);
  /// Spells leaves for the points that have none.
  void complete_leaves(Concatenations& concatenations);

  /// A solution with from two to `most_leaves` leaves, or kNoTerm.
  TermId build(size_t most_leaves);

 private:
  /// A term, and where it is right or where its test holds. It is built only if it is used.
  struct Option {
    PointSet points;
    EntryId entry;
    TermId term = kNoTerm;
  };

  void add_leaf(Option leaf);
  /// Few leaves that cover `points` between them, the widest first. Empty if there are none.
  std::vector<const Option*> cover(PointSet points) const;
  TermId build(const PointSet& points, size_t& leaves_left);
  TermId term_of(const Option& option);

  Task& task_;
  Enumeration& enumeration_;
  const Conditional& conditional_;
  const Budget& budget_;
  Program test_;
  std::vector<Option> leaves_;
  std::vector<Option> guards_;
  absl::flat_hash_set<PointSet> seen_leaves_;
  absl::flat_hash_set<PointSet> seen_guards_;
};

}  // namespace rulesmith::synthesis
