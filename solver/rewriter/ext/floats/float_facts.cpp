#include "solver/rewriter/ext/floats/float_facts.h"

#include <algorithm>
#include <array>

#include "solver/eval/evaluator.h"

namespace rulesmith::ext {
namespace {

Float lower_of(const Float& a, const Float& b) { return b.rank() < a.rank() ? b : a; }
Float higher_of(const Float& a, const Float& b) { return b.rank() > a.rank() ? b : a; }

FloatRange any_float(FloatFormat format) {
  return {Float::infinity(format, true), Float::infinity(format)};
}

FloatRange negated_range(const FloatRange& range) {
  return {-range.high, -range.low, range.may_be_nan, range.may_be_positive_zero,
          range.may_be_negative_zero};
}

FloatRange absolute_range(const FloatRange& range) {
  const Float zero = Float::zero(range.low.format());
  return {higher_of(zero, higher_of(range.low, -range.high)), higher_of(range.high, -range.low),
          range.may_be_nan, false, range.may_be_zero()};
}

FloatRange range_of_either(const FloatRange& a, const FloatRange& b) {
  return {lower_of(a.low, b.low), higher_of(a.high, b.high), a.may_be_nan || b.may_be_nan,
          a.may_be_negative_zero || b.may_be_negative_zero,
          a.may_be_positive_zero || b.may_be_positive_zero};
}

}  // namespace

std::optional<RoundingMode> FloatFacts::mode_of(TermId term) const {
  const TermId mode = terms_.argument(term, 0);
  return terms_.is_constant(mode) ? std::optional(terms_.value(mode).mode()) : std::nullopt;
}

bool FloatFacts::rounds_symmetrically(TermId term) const {
  const std::optional<RoundingMode> mode = mode_of(term);
  return mode && mode != RoundingMode::Up && mode != RoundingMode::Down;
}

FloatRange FloatFacts::range(TermId term) {
  if (const auto known = ranges_.find(term); known != ranges_.end()) return known->second;
  FloatRange result = compute_range(term);
  if (result.low.rank() > 0 || result.high.rank() < 0) {
    result.may_be_negative_zero = false;
    result.may_be_positive_zero = false;
  }
  ranges_.emplace(term, result);
  return result;
}

FloatRange FloatFacts::compute_range(TermId term) {
  const Op op = terms_.op(term);
  const Terms arguments = terms_.arguments(term);
  if (op == Op::Constant && !terms_.value(term).floating().is_nan()) {
    const Float& value = terms_.value(term).floating();
    return {value, value, false, value.is_negative(), !value.is_negative()};
  }
  if (op == Op::FpNeg) return negated_range(range(arguments[0]));
  if (op == Op::FpAbs) return absolute_range(range(arguments[0]));
  if (op == Op::FpAdd) return range_of_sum(term);
  if (op == Op::FpMul) return range_of_product(term);
  if (is_extremum(op)) return range_of_extremum(term);
  if (op == Op::Ite) {
    const FloatRange then = range(arguments[1]);
    return range_of_either(then, range(arguments[2]));
  }

  FloatRange result = any_float(terms_.sort(term).format());
  const bool is_from_bits = op == Op::ToFp && terms_.sort(arguments[1]).is(SortKind::BitVec);
  if (op == Op::FpSqrt || op == Op::ToFpUnsigned) result.low = Float::zero(result.low.format());
  if (op == Op::ToFpUnsigned || is_from_bits) {
    result.may_be_nan = false;
    result.may_be_negative_zero = false;
  }
  return result;
}

/// The bounds of a sum or a product. Where a corner gives NaN, the points next to it give an
/// infinity that another corner gives too, or else zero.
FloatRange FloatFacts::at_corners(TermId term) {
  const FloatRange a = range(terms_.argument(term, 1));
  const FloatRange b = range(terms_.argument(term, 2));
  const FloatFormat format = a.low.format();
  const auto at = [&](RoundingMode direction, const Float& x, const Float& y) {
    const std::array<Value, 3> operands{mode_of(term).value_or(direction), x, y};
    const Float result = apply_operator(terms_.op(term), operands).floating();
    return result.is_nan() ? Float::zero(format) : result;
  };

  FloatRange result{Float::infinity(format), Float::infinity(format, true)};
  for (const Float& x : {a.low, a.high}) {
    for (const Float& y : {b.low, b.high}) {
      result.low = lower_of(result.low, at(RoundingMode::Down, x, y));
      result.high = higher_of(result.high, at(RoundingMode::Up, x, y));
    }
  }
  result.may_be_nan = a.may_be_nan || b.may_be_nan;
  return result;
}

FloatRange FloatFacts::range_of_sum(TermId sum) {
  const FloatRange a = range(terms_.argument(sum, 1));
  const FloatRange b = range(terms_.argument(sum, 2));
  FloatRange result = at_corners(sum);
  result.may_be_nan |= a.may_be_infinite() && b.may_be_infinite();
  if (mode_of(sum).value_or(RoundingMode::Down) != RoundingMode::Down) {
    result.may_be_negative_zero = a.may_be_negative_zero && b.may_be_negative_zero;
    result.may_be_positive_zero = a.may_be_positive() || b.may_be_positive();
  }
  return result;
}

FloatRange FloatFacts::range_of_product(TermId product) {
  const FloatRange a = range(terms_.argument(product, 1));
  const FloatRange b = range(terms_.argument(product, 2));
  FloatRange result = at_corners(product);
  if (terms_.argument(product, 1) == terms_.argument(product, 2)) {
    result.low = higher_of(result.low, Float::zero(result.low.format()));
    result.may_be_negative_zero = false;
    return result;
  }

  result.may_be_nan |=
      (a.may_be_zero() && b.may_be_infinite()) || (a.may_be_infinite() && b.may_be_zero());
  result.may_be_negative_zero =
      (a.may_be_negative() && b.may_be_positive()) || (a.may_be_positive() && b.may_be_negative());
  result.may_be_positive_zero =
      (a.may_be_negative() && b.may_be_negative()) || (a.may_be_positive() && b.may_be_positive());
  return result;
}

/// An operand that is never NaN bounds the result.
FloatRange FloatFacts::range_of_extremum(TermId extremum) {
  const FloatRange a = range(terms_.argument(extremum, 0));
  const FloatRange b = range(terms_.argument(extremum, 1));
  FloatRange result = range_of_either(a, b);
  result.may_be_nan = a.may_be_nan && b.may_be_nan;
  for (const FloatRange* operand : {&a, &b}) {
    if (operand->may_be_nan) continue;
    if (terms_.op(extremum) == Op::FpMin) {
      result.high = lower_of(result.high, operand->high);
    } else {
      result.low = higher_of(result.low, operand->low);
    }
  }
  return result;
}

/// Whether `a` and `b` can be the zeros with these signs at once. One may be a subterm of the
/// other.
bool FloatFacts::may_meet(TermId a, bool is_a_negative, TermId b, bool is_b_negative) {
  const auto may_be = [](const FloatRange& range, bool is_negative) {
    return is_negative ? range.may_be_negative_zero : range.may_be_positive_zero;
  };
  if (!may_be(range(a), is_a_negative) || !may_be(range(b), is_b_negative)) return false;
  if (b < a) return may_meet(b, is_b_negative, a, is_a_negative);

  std::unique_ptr<FloatFacts>& assumed = at_zero_[{a, is_a_negative}];
  if (assumed == nullptr) {
    const Float zero = Float::zero(terms_.sort(a).format());
    assumed = std::make_unique<FloatFacts>(terms_);
    assumed->ranges_.emplace(a, FloatRange{zero, zero, false, is_a_negative, !is_a_negative});
  }
  return may_be(assumed->range(b), is_b_negative);
}

bool FloatFacts::may_be_opposite_zeros(TermId a, TermId b) {
  return may_meet(a, false, b, true) || may_meet(a, true, b, false);
}

bool FloatFacts::may_both_be_zeros(TermId a, TermId b) {
  return may_meet(a, false, b, false) || may_meet(a, true, b, true) || may_be_opposite_zeros(a, b);
}

bool FloatFacts::is_moved(TermId term, TermId base, bool is_down) {
  if (terms_.op(term) != Op::FpAdd) return false;
  return std::ranges::any_of(std::array{1U, 2U}, [&](size_t position) {
    const FloatRange step = range(terms_.argument(term, 3 - position));
    return terms_.argument(term, position) == base && !step.may_be_nan && !step.may_be_infinite() &&
           (is_down ? step.high.rank() <= 0 : step.low.rank() >= 0);
  });
}

bool FloatFacts::wins(Op extremum, TermId a, TermId b) {
  if (a == b) return true;
  if (const auto known = wins_.find({extremum, a, b}); known != wins_.end()) return known->second;
  const bool is_min = extremum == Op::FpMin;
  const auto is_magnitude_of = [&](TermId term, TermId base) {
    const TermId bare = terms_.op(base) == Op::FpNeg ? terms_.argument(base, 0) : base;
    return terms_.op(term) == Op::FpAbs && terms_.argument(term, 0) == bare;
  };
  const auto decide = [&] {
    const FloatRange x = range(a);
    const FloatRange y = range(b);
    const bool is_apart = is_min ? x.high.rank() <= y.low.rank() : x.low.rank() >= y.high.rank();
    if (!x.may_be_nan && is_apart) return true;
    if (is_min ? is_magnitude_of(b, a) : is_magnitude_of(a, b)) return true;
    if (is_moved(a, b, is_min) || is_moved(b, a, !is_min)) return true;

    // The value of `b` is that of one of its operands.
    const auto beats = [&](TermId operand) { return wins(extremum, a, operand); };
    if (is_extremum(terms_.op(b)) && std::ranges::all_of(terms_.arguments(b), beats)) return true;
    if (is_extremum(terms_.op(b)) && terms_.op(b) != extremum) {
      const auto bounds = [&](TermId operand) {
        return !range(operand).may_be_nan && beats(operand);
      };
      if (std::ranges::any_of(terms_.arguments(b), bounds)) return true;
    }
    const auto wins_alone = [&](TermId operand) { return wins(extremum, operand, b); };
    if (terms_.op(a) == extremum) return std::ranges::any_of(terms_.arguments(a), wins_alone);
    return is_extremum(terms_.op(a)) && std::ranges::all_of(terms_.arguments(a), wins_alone);
  };
  const bool result = decide();
  wins_.emplace(std::tuple(extremum, a, b), result);
  return result;
}

}  // namespace rulesmith::ext
