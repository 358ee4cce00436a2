#pragma once

#include <cstdint>
#include <vector>

#include "solver/theory/compounds/datatypes.h"
#include "solver/theory/compounds/sequences.h"
#include "solver/theory/compounds/sets.h"

namespace rulesmith {

/// The theories whose values are lists of other values: datatypes, sequences and sets. None takes
/// part in the search. Each states facts about a term when it is encoded, which the e-graph and the
/// other theories then enforce. On a full assignment it builds values from those of the parts, or
/// defers a lemma where it cannot.
class Compounds {
 public:
  Compounds(TheoryContext& context, Egraph& egraph, NormaliserOptions options)
      : base_(context, egraph, std::move(options)) {}

  /// Is called with each term that is encoded, after its arguments.
  void add(TermId term);
  /// The terms that must be encoded for the sake of those that were added, and the facts to assert.
  Consequences take_consequences() { return std::exchange(base_.pending, {}); }
  bool has_consequences() const { return !base_.pending.empty(); }

  /// The greatest Sort::depth of a term that was added.
  uint32_t depth() const { return depth_; }
  /// Fills in the `values` of the nodes whose sorts have this depth, or defers lemmas. The values
  /// of less depth must be there, and those of the arrays of this depth.
  void check(uint32_t depth, std::vector<Value>& values);

 private:
  CompoundContext base_;
  Datatypes datatypes_{base_};
  Sequences sequences_{base_};
  Sets sets_{base_};
  uint32_t depth_ = 0;
};

}  // namespace rulesmith
