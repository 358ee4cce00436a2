#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <absl/container/inlined_vector.h>

#include "enumerator/discover/conditions/vocabulary.h"
#include "enumerator/runtime/workers.h"
#include "enumerator/terms/columns/point_pool.h"

namespace rulesmith {

/// A condition that rules are sought under.
struct Predicate {
  /// kNoTerm for the predicate that always holds.
  TermId condition;
  /// What each of its atoms needs of a rule.
  absl::InlinedVector<Features, 3> needs;
  /// The points of the pool that meet the condition. No two predicates have the same.
  PointSet points{0};
  /// Those of them that are typical for the condition's variables. Empty if they are so few that
  /// nothing should be concluded from them.
  PointSet typical{0};
  /// The positions of the larger predicates that have all of these points, or all typical ones. A
  /// rule that adds only corner cases to another is of no more use than one that adds nothing.
  std::vector<uint32_t> weaker{};
  /// The length of the longest chain of ever weaker predicates. Those of one depth do not depend on
  /// each other.
  uint32_t depth = 0;
};

/// Whether the term has an operator whose result may be open.
bool has_open_operator(const TermStore& terms, TermId root);

/// The conjunctions of `atoms` that are worth a rule, by ascending depth. The first always holds.
/// Left out are those that no point meets, those that are substitutions, and those whose truth
/// depends on a division by zero. Points are added to `pool` for a predicate that few meet.
///
/// `columns` has an evaluator for each worker. Throws Stopped.
std::vector<Predicate> make_predicates(std::span<const Atom> atoms, TermStore& terms,
                                       PointPool& pool, std::span<TermColumns> columns,
                                       Workers& workers);

}  // namespace rulesmith
