#pragma once

#include <cstdint>
#include <vector>

#include "enumerator/check/repair/problem.h"
#include "enumerator/terms/sampling/value_source.h"

// Draws tuples of values. A rule often holds only on a thin set, such as c0 * c1 = c2, which
// independent values would miss. So values are small, and many are computed from their neighbours
// in the tuple. A small change to a tuple for which the rule holds gives either another such tuple
// or a near miss, and those are the examples that show where the boundary runs.

namespace rulesmith::repair {

class TupleSource {
 public:
  /// The values are biased towards the literals of `claim`. `random` must outlive the source.
  TupleSource(const TermStore& terms, const Claim& claim, Random& random);

  /// Independent values, in which numbers are at most `scale` in magnitude.
  Tuple independent(std::span<const Sort> sorts, int64_t scale);
  /// Small values, some of which are related to the others.
  Tuple fresh(std::span<const Sort> sorts);
  /// `tuple` with one or a few values changed.
  Tuple neighbour(Tuple tuple);
  /// `tuple` with some of its numbers multiplied by one small factor.
  Tuple scaled(Tuple tuple);
  /// A value that is computed from `anchors` or from the literals.
  Value related(Sort sort, Values anchors);

 private:
  Value plain(Sort sort, int64_t scale);
  Value plain_bits(Sort sort);
  /// One of `anchors` or of the literals that has `sort`, or else a plain value.
  Value anchor(Sort sort, Values anchors);
  Rational combined_number(Sort sort, Values anchors);
  Value related_number(Sort sort, Values anchors);
  Value related_bits(Sort sort, Values anchors);
  /// `value` with a small number added, or with the bit at `place` modulo its width flipped.
  Value nudged(const Value& value, int64_t step, uint64_t place, bool flips);

  Random& random_;
  ValueSource source_;
  std::vector<Value> literals_;
};

/// How likely such values are in the terms that a rewriter meets, from 0 to 1. A zero or an empty
/// string makes many rules true for a trivial reason, and such tuples must not outweigh the region
/// for which the rule was written.
double typicality(Values tuple);

std::vector<Sort> sorts_of_variables(const TermStore& terms, Terms variables);

}  // namespace rulesmith::repair
