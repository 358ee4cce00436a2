#pragma once

#include <memory>
#include <optional>
#include <tuple>

#include <absl/container/flat_hash_map.h>

#include "solver/term/term_store.h"

namespace rulesmith::ext {

/// What the syntax of a floating-point term says about its values.
struct FloatRange {
  /// Every value but NaN is between these two. Their zeros have no sign.
  Float low;
  Float high;
  bool may_be_nan = true;
  bool may_be_negative_zero = true;
  bool may_be_positive_zero = true;

  bool may_be_zero() const { return may_be_negative_zero || may_be_positive_zero; }
  bool may_be_infinite() const { return low.is_infinite() || high.is_infinite(); }
  /// As `fp.isNegative` and `fp.isPositive`.
  bool may_be_negative() const { return low.rank() < 0 || may_be_negative_zero; }
  bool may_be_positive() const { return high.rank() > 0 || may_be_positive_zero; }
};

/// Interval analysis of floats, and the order of two terms. Rounding is monotone, so the bounds of
/// a sum or a product are the results at the bounds of its operands.
class FloatFacts {
 public:
  explicit FloatFacts(const TermStore& terms) : terms_(terms) {}

  /// It recurses as deep as `term` is high.
  FloatRange range(TermId term);
  /// For `fp.min`: whether `a` is a number and at most `b` wherever `b` is a number. For `fp.max`,
  /// at least `b`. Then the extremum of the two is `a`, but for the sign of a zero.
  bool wins(Op extremum, TermId a, TermId b);
  /// Whether one of the two can be +0 while the other is -0.
  bool may_be_opposite_zeros(TermId a, TermId b);

  /// Whether both can be zeros at once.
  bool may_both_be_zeros(TermId a, TermId b);

  /// The mode of an operator that rounds, if that is a constant.
  std::optional<RoundingMode> mode_of(TermId term) const;
  /// Whether `term` rounds alike on both sides of zero.
  bool rounds_symmetrically(TermId term) const;

 private:
  FloatRange compute_range(TermId term);
  FloatRange range_of_sum(TermId sum);
  FloatRange range_of_product(TermId product);
  FloatRange range_of_extremum(TermId extremum);
  FloatRange at_corners(TermId term);
  bool may_meet(TermId a, bool is_a_negative, TermId b, bool is_b_negative);
  /// Whether `term` is `base` plus something finite that moves it down, or up if not `is_down`.
  bool is_moved(TermId term, TermId base, bool is_down);

  const TermStore& terms_;
  absl::flat_hash_map<TermId, FloatRange> ranges_;
  absl::flat_hash_map<std::tuple<Op, TermId, TermId>, bool> wins_;
  /// The facts where a term is +0, or -0 if the flag is set.
  absl::flat_hash_map<std::pair<TermId, bool>, std::unique_ptr<FloatFacts>> at_zero_;
};

}  // namespace rulesmith::ext
