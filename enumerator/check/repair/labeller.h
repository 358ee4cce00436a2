#pragma once

#include <cstdint>
#include <vector>

#include "enumerator/check/repair/tuple_columns.h"
#include "enumerator/check/repair/tuple_source.h"

// Tells whether a rule holds for a tuple of subjects, by trying values of the other variables. Most
// tuples fail within the first few points, so only those that pass cost much. A failure is certain.
// A pass may be wrong, which does no harm: the prover then refutes the condition that relied on it,
// and its counterexample joins the points.

namespace rulesmith::repair {

class Labeller {
 public:
  /// `source` and `random` must outlive the labeller.
  Labeller(TermStore& terms, const BareInstance& instance, TupleSource& source, Random& random);

  /// False if some values of the other variables make the sides differ at `subjects`.
  bool holds(const Tuple& subjects);
  /// The same with more effort, for a tuple that has passed `holds`.
  bool holds_on_more_points(const Tuple& subjects);
  /// Tries these values of the other variables from now on.
  void add_point(const Tuple& others);
  /// A model of the time spent so far, in nanoseconds. It is the same on every machine.
  double work() const { return work_; }

 private:
  void draw_points(TermStore& terms, const Claim& claim);
  bool fails_on(const TupleColumns& others, size_t first, size_t count);
  Value draw_related(Sort sort, Values anchors);
  bool fails_on_related_points(const Tuple& subjects);

  TupleSource& source_;
  Random& random_;
  Program differ_;  // Its inputs are the subjects, and then the others.
  double cost_of_point_;
  TupleColumns subjects_;
  TupleColumns fixed_points_;
  TupleColumns related_points_;
  size_t fixed_count_ = kPointsPerWord;
  size_t added_count_ = 0;
  bool is_exhaustive_ = false;  // Whether the fixed points have all values of the others.
  std::vector<uint64_t> seeds_;
  Workspace workspace_;
  double work_ = 0;
};

}  // namespace rulesmith::repair
