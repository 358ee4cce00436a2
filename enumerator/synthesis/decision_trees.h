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
  /// The task must be pointwise.
  DecisionTrees(Task& task, Enumeration& enumeration, const Conditional& conditional,
                const Budget& budget);

  /// Takes in a new term of the enumeration, with its values on the points, as a leaf or a guard.
  void add(SymbolId symbol, EntryId entry, const void* column);
  /// Adds concatenations as leaves for the points at which no enumerated term is right.
  void complete_leaves(Concatenations& concatenations);

  /// A solution with from two to `most_leaves` leaves, or kNoTerm.
  TermId build(size_t most_leaves);

 private:
  /// A leaf with the points at which it is right, or a guard with the points at which its test
  /// holds. An enumerated term is kept as its `entry`, and made only if it is used. A concatenation
  /// has a `term`.
  struct Component {
    PointSet points;
    EntryId entry;
    TermId term = kNoTerm;
  };

  void add_leaf(Component leaf);
  /// A greedy choice of leaves that cover `points` between them, the widest first. Empty if the
  /// leaves do not cover them.
  std::vector<const Component*> cover(PointSet points) const;
  TermId build(const PointSet& points, size_t& leaves_left);
  TermId term_of(const Component& component);

  Task& task_;
  Enumeration& enumeration_;
  const Conditional& conditional_;
  const Budget& budget_;
  Program test_;
  std::vector<Component> leaves_;
  std::vector<Component> guards_;
  absl::flat_hash_set<PointSet> seen_leaves_;
  absl::flat_hash_set<PointSet> seen_guards_;
};

}  // namespace rulesmith::synthesis
