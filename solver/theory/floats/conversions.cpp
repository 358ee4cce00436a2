#include "solver/theory/floats/conversions.h"

#include <array>
#include <cassert>
#include <cstdlib>

namespace rulesmith {
namespace {

/// Whether the lemmas can state `number` as a Real without filling the memory.
bool is_writable(const Float& number) {
  return !number.is_nan() && (number.is_zero() || std::abs(number.exponent()) <= Sort::kMaxWidth);
}

}  // namespace

bool FloatConversions::owns(const TermStore& terms, TermId term) {
  const Op op = terms.op(term);
  return op == Op::FpToReal || (op == Op::ToFp && terms.sort(terms.argument(term, 1)).is_numeric());
}

bool FloatConversions::add(TermId term) {
  if (!owns(base_.terms, term)) return false;
  if (base_.terms.op(term) == Op::ToFp) {
    const Expression is_negative = base_(base_.terms.argument(term, 1)) < 0;
    base_.learn(Inference::Conversion,
                !test(Op::FpIsNaN, term) && test(Op::FpIsNegative, term).is(is_negative));
  }
  return true;
}

void FloatConversions::refine(Terms wrong) {
  for (const TermId term : wrong) {
    if (base_.terms.op(term) == Op::FpToReal) {
      refine_to_real(term);
    } else {
      refine_to_float(term);
    }
  }
}

void FloatConversions::refine_to_real(TermId real) {
  const TermId number = base_.terms.argument(real, 0);
  const FloatFormat format = base_.terms.sort(number).format();
  const Rational wanted = base_.number(real);
  const Reason finite =
      Reason::given({!test(Op::FpIsNaN, number), !test(Op::FpIsInfinite, number)});
  const Float nearest = Float::rounded(format, RoundingMode::NearestEven, wanted);

  for (const Float& bound :
       {base_.value(number).floating(), Float::rounded(format, RoundingMode::Down, wanted),
        Float::rounded(format, RoundingMode::Up, wanted)}) {
    if (!bound.is_finite() || !is_writable(bound)) continue;
    const Rational exact = bound.to_rational();
    base_.learn(Inference::Conversion, finite,
                compare(Op::FpGeq, number, bound).is(base_(real) >= exact) &&
                    compare(Op::FpLeq, number, bound).is(base_(real) <= exact),
                compare(Op::FpEq, number, nearest));
  }
}

void FloatConversions::refine_to_float(TermId rounded) {
  const TermId mode_term = base_.terms.argument(rounded, 0);
  const TermId real = base_.terms.argument(rounded, 1);
  const RoundingMode mode = base_.value(mode_term).mode();
  const Reason same_mode =
      Reason::given({base_.builder.equal(mode_term, base_.terms.constant(mode))});
  const Float right = base_.evaluate_operator(rounded).value().floating();

  for (const Float& value : {base_.value(rounded).floating(), right}) {
    if (value.is_nan()) continue;
    // The two ends of the interval that rounds to `value`.
    for (const int step : {0, 1}) {
      const Float below = Float::of_rank(value.format(), value.rank() + step - 1);
      const Float bound = Float::of_rank(value.format(), value.rank() + step);
      if (below == bound || !is_writable(below) || !is_writable(bound)) continue;
      base_.learn(Inference::Conversion, same_mode,
                  compare(Op::FpGeq, rounded, bound).is(rounds_to_at_least(real, mode, bound)),
                  compare(Op::FpEq, rounded, right));
    }
  }
}

/// The condition on `real` under which it rounds to `bound` or above. `bound` must not be -oo.
Expression FloatConversions::rounds_to_at_least(TermId real, RoundingMode mode,
                                                const Float& bound) {
  const Float below = Float::of_rank(bound.format(), bound.rank() - 1);
  assert(below != bound);
  const auto reaches = [&](const Rational& number) {
    return Float::rounded(bound.format(), mode, number).rank() >= bound.rank();
  };

  // The outcome changes at one of these three points, if it changes at all: a mode that rounds
  // towards zero never gives an infinity.
  const Rational low = below.to_rational();
  const Rational high = bound.to_rational();
  const Rational nudge = (high - low) / 4;
  for (const Rational& point : {low, (low + high) / 2, high}) {
    if (reaches(point - nudge) || !reaches(point + nudge)) continue;
    return reaches(point) ? base_(real) >= point : base_(real) > point;
  }
  return base_(base_.builder.boolean(reaches(low)));
}

}  // namespace rulesmith
