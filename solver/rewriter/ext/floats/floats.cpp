// The steps of `ext` for floats. They hold in every format.

#include <algorithm>
#include <array>

#include "solver/rewriter/ext/floats/extrema.h"
#include "solver/rewriter/ext/floats/float_facts.h"
#include "solver/rewriter/ext/floats/loose_forms.h"
#include "solver/rewriter/ext/steps.h"

namespace rulesmith::ext {
namespace {

/// `form`, with each of its zeros made +0.
TermId with_positive_zeros(ExtRewriter& ext, TermId form) {
  const FloatRange range = ext.float_facts().range(form);
  if (!range.may_be_negative_zero) return form;
  const TermId zero = ext.terms.constant(Float::zero(range.low.format()));
  return ext.make(Op::FpAdd, {ext.terms.constant(RoundingMode::NearestEven), zero, form});
}

std::optional<Rewritten> by_known_zeros(ExtRewriter& ext, TermId term) {
  const FloatRange range = ext.float_facts().range(term);

  // match:  a term that is never -0, as (fp.add RNE 1 (fp.min y x)) is not
  // result: its loose form, plus +0 if that may be -0
  if (!range.may_be_negative_zero) {
    return Rewritten{Rewrite::FpLooseForm, with_positive_zeros(ext, ext.loose_forms().of(term))};
  }

  // match:  a term that is never +0
  // result: the negation of what the last step makes of its negation
  if (!range.may_be_positive_zero) {
    const TermId negation = with_positive_zeros(ext, ext.loose_forms().of_negation(term));
    return Rewritten{Rewrite::FpLooseNegation, ext.make(Op::FpNeg, {negation})};
  }
  return std::nullopt;
}

/// Whether `term` is a negation, or is always negative.
bool has_minus(ExtRewriter& ext, TermId term) {
  const FloatRange range = ext.float_facts().range(term);
  return ext.terms.op(term) == Op::FpNeg || range.high.rank() < 0 ||
         (ext.terms.is_constant(term) && !range.may_be_positive());
}

/// A product with a factor that is a zero or NaN is one too. It has only a sign, and is NaN unless
/// the other factor is finite. So it does not round, and its factors may be taken in any order.
std::optional<Rewritten> product_with_zero(ExtRewriter& ext, TermId term) {
  TermStore& terms = ext.terms;
  const auto is_nought = [&](TermId each) {
    const FloatRange range = ext.float_facts().range(each);
    return range.low.is_zero() && range.high.is_zero();
  };
  if (!is_nought(terms.argument(term, 1)) && !is_nought(terms.argument(term, 2)))
    return std::nullopt;

  constexpr size_t kMostFactors = 16;
  const TermId zero = terms.constant(Float::zero(terms.sort(term).format()));
  TermList factors{terms.argument(term, 1), terms.argument(term, 2)};
  for (size_t i = 0; i < factors.size() && factors.size() < kMostFactors; ++i) {
    while (terms.op(factors[i]) == Op::FpMul &&
           (is_nought(terms.argument(factors[i], 1)) || is_nought(terms.argument(factors[i], 2)))) {
      factors.push_back(terms.argument(factors[i], 2));
      factors[i] = terms.argument(factors[i], 1);
    }
  }
  factors.erase(std::remove(factors.begin(), factors.end(), zero), factors.end());
  ext.normaliser.sort(factors);

  // match:  (fp.mul m (fp.mul m +0 b) a), or such a product with more factors
  // result: (fp.mul RNE (fp.mul RNE +0 a) b), with the factors in order and each only once
  TermId result = zero;
  const TermId mode = terms.constant(RoundingMode::NearestEven);
  for (size_t i = 0; i < factors.size(); ++i) {
    const auto count = std::ranges::count(factors, factors[i]);
    if (i > 0 && factors[i] == factors[i - 1]) continue;
    const TermId factor = count % 2 == 0 ? ext.make(Op::FpAbs, {factors[i]}) : factors[i];
    const bool is_first_nought = result == zero && is_nought(factor);
    result = is_first_nought ? factor : ext.make(Op::FpMul, {mode, result, factor});
  }
  return Rewritten{Rewrite::FpZeroProduct, result};
}

std::optional<Rewritten> float_product(ExtRewriter& ext, TermId term) {
  const TermStore& terms = ext.terms;
  const Op op = terms.op(term);
  const TermId mode = terms.argument(term, 0);
  const TermId a = terms.argument(term, 1);
  const TermId b = terms.argument(term, 2);
  if (!ext.float_facts().rounds_symmetrically(term)) return std::nullopt;

  // match:  (fp.mul m (fp.neg a) b) or the like, for a product or a quotient and a mode that is
  //         neither RTP nor RTN
  // result: (fp.neg (fp.mul m a b))
  if (has_minus(ext, a) || has_minus(ext, b)) {
    const bool is_first = has_minus(ext, a);
    const TermId positive = ext.make(Op::FpNeg, {is_first ? a : b});
    const TermId made = ext.make(op, {mode, is_first ? positive : a, is_first ? b : positive});
    return Rewritten{Rewrite::FpLiftNegation, ext.make(Op::FpNeg, {made})};
  }

  // match:  (fp.mul m (fp.abs a) b) or the like, where b is never negative
  // result: (fp.abs (fp.mul m a b))
  const auto bare = [&](TermId each) { return without_abs(terms, each); };
  const auto is_positive = [&](TermId each) {
    return !ext.float_facts().range(each).may_be_negative();
  };
  if ((bare(a) != a || bare(b) != b) && is_positive(a) && is_positive(b)) {
    return Rewritten{Rewrite::FpLiftAbs,
                     ext.make(Op::FpAbs, {ext.make(op, {mode, bare(a), bare(b)})})};
  }
  return std::nullopt;
}

std::optional<Rewritten> float_sum(ExtRewriter& ext, TermId term) {
  TermStore& terms = ext.terms;
  const TermId mode = terms.argument(term, 0);
  const TermId a = terms.argument(term, 1);
  const TermId b = terms.argument(term, 2);
  const FloatFormat format = terms.sort(term).format();
  const auto times = [&](int64_t factor, TermId number) {
    const TermId constant =
        terms.constant(Float::rounded(format, RoundingMode::NearestEven, factor));
    return ext.make(Op::FpMul, {mode, constant, number});
  };

  // match:  (fp.add m a a)
  // result: (fp.mul m 2 a)
  if (a == b) return Rewritten{Rewrite::FpSumAsDouble, times(2, a)};

  // match:  (fp.add m a (fp.neg a)), for a mode that is not RTN
  // result: (fp.abs (fp.mul m +0 a))
  const bool rounds_down =
      ext.float_facts().mode_of(term).value_or(RoundingMode::Down) == RoundingMode::Down;
  if (!rounds_down && ext.make(Op::FpNeg, {a}) == b) {
    return Rewritten{Rewrite::FpSumCancels, ext.make(Op::FpAbs, {times(0, a)})};
  }

  // match:  (fp.add m a b), where a and b are never zeros at once
  // result: the same on their loose forms
  if (!ext.float_facts().may_both_be_zeros(a, b)) {
    const TermId first = ext.loose_forms().of(a);
    return Rewritten{Rewrite::FpLooseSummands,
                     ext.make(Op::FpAdd, {mode, first, ext.loose_forms().of(b)})};
  }
  return std::nullopt;
}

/// On two zeros, an extremum takes the first, the second, always +0 or always -0. Each of these is
/// associative and idempotent.
std::optional<Rewritten> float_extremum(ExtRewriter& ext, TermId term) {
  FloatFacts& facts = ext.float_facts();
  const Op op = ext.terms.op(term);
  TermList operands = operands_of_extremum(ext.terms, op, term);

  // match:  (fp.min a (fp.abs a)), also among more operands
  // result: (fp.min a (fp.add RNE +0 a))
  for (TermId& operand : operands) {
    const TermId bare = without_abs(ext.terms, operand);
    if (op != Op::FpMin || bare == operand || std::ranges::count(operands, bare) == 0) continue;
    operand = with_positive_zeros(ext, bare);
    return Rewritten{Rewrite::FpMinWithAbs, extremum_of(ext, op, operands)};
  }

  // match:  extrema over few atoms
  // result: the first small formula that equals it; see SmallExtrema
  const TermId small = ext.small_extrema().normal_form(term, SmallExtrema::Zeros::Differ);
  if (small != kNoTerm) return Rewritten{Rewrite::FpSmallExtrema, small};

  // match:  nested extrema
  // result: the same nested to the left, with the operands in order as far as no +0 passes a -0
  TermList ordered;
  while (!operands.empty()) {
    size_t best = 0;
    for (size_t i = 1; i < operands.size(); ++i) {
      const auto blocks = [&](TermId earlier) {
        return facts.may_be_opposite_zeros(earlier, operands[i]);
      };
      if (ext.normaliser.precedes(operands[i], operands[best]) &&
          std::ranges::none_of(Terms(operands).first(i), blocks))
        best = i;
    }
    ordered.push_back(operands[best]);
    operands.erase(operands.begin() + static_cast<ptrdiff_t>(best));
  }
  return Rewritten{Rewrite::FpExtremumInOrder, extremum_of(ext, op, ordered)};
}

/// Whether `op` tests for a class of which `range` has no member.
bool lacks_class(Op op, const FloatRange& range) {
  return (op == Op::FpIsNaN && !range.may_be_nan) || (op == Op::FpIsZero && !range.may_be_zero()) ||
         (op == Op::FpIsInfinite && !range.may_be_infinite()) ||
         (op == Op::FpIsNegative && !range.may_be_negative()) ||
         (op == Op::FpIsPositive && !range.may_be_positive());
}

std::optional<Rewritten> float_atom(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  const Terms arguments = ext.terms.arguments(term);
  const FloatRange first = ext.float_facts().range(arguments.front());
  const FloatRange last = ext.float_facts().range(arguments.back());

  // match:  (fp.lt (fp.abs a) +0), or any test or comparison that the operands' ranges rule out
  // result: false
  const bool is_above = first.low.rank() > last.high.rank();
  const bool is_out_of_order =
      (op == Op::FpLt && first.low.rank() >= last.high.rank()) || (op == Op::FpLeq && is_above) ||
      (op == Op::FpEq && (is_above || last.low.rank() > first.high.rank()));
  if (is_out_of_order || lacks_class(op, first))
    return Rewritten{Rewrite::FpAtomByRange, ext.boolean(false)};
  if (op == Op::FpIsNegative || op == Op::FpIsPositive) return std::nullopt;

  // match:  any other test or comparison, none of which sees the sign of a zero
  // result: the same on loose forms. A test does not see any sign.
  TermList forms;
  for (const TermId argument : arguments) forms.push_back(ext.loose_forms().of(argument));
  while (forms.size() == 1 &&
         (ext.terms.op(forms[0]) == Op::FpNeg || ext.terms.op(forms[0]) == Op::FpAbs))
    forms[0] = ext.terms.argument(forms[0], 0);
  return Rewritten{Rewrite::FpLooseAtom, ext.make(op, forms)};
}

}  // namespace

std::optional<Rewritten> floats(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  if (info(op).theory != Theory::Floats) return std::nullopt;
  if (ext.terms.sort(term) == Sort::boolean()) return float_atom(ext, term);
  if (!ext.terms.sort(term).is(SortKind::Float)) return std::nullopt;

  // match:  an operator that computes, with the operand NaN
  // result: NaN
  const auto is_nan = [&](TermId each) {
    return each == ext.terms.constant(Float::nan(ext.terms.sort(term).format()));
  };
  const Terms arguments = ext.terms.arguments(term);
  if (const auto nan = std::ranges::find_if(arguments, is_nan); nan != arguments.end()) {
    // match:  (fp.min a NaN) or the like
    // result: a
    if (is_extremum(op))
      return Rewritten{Rewrite::FpSkipNaN, arguments[nan == arguments.begin() ? 1 : 0]};
    return Rewritten{Rewrite::FpOfNaN, *nan};
  }

  std::optional<Rewritten> step;
  if (op == Op::FpAdd) step = float_sum(ext, term);
  if (op == Op::FpMul || op == Op::FpDiv) step = float_product(ext, term);
  if (op == Op::FpMul && !step) step = product_with_zero(ext, term);
  if (changes(step, term)) return step;
  if (const std::optional<Rewritten> loose = by_known_zeros(ext, term)) return loose;

  // match:  (fp.neg (fp.min a b)) or the like, where a and b are never opposite zeros
  // result: (fp.max (fp.neg a) (fp.neg b))
  if (op == Op::FpNeg && is_extremum(ext.terms.op(arguments[0]))) {
    const Terms inner = ext.terms.arguments(arguments[0]);
    if (ext.float_facts().may_be_opposite_zeros(inner[0], inner[1])) return std::nullopt;
    const Op dual = ext.terms.op(arguments[0]) == Op::FpMin ? Op::FpMax : Op::FpMin;
    return Rewritten{Rewrite::FpNegatedExtremum, ext.make(dual, {ext.make(Op::FpNeg, {inner[0]}),
                                                                 ext.make(Op::FpNeg, {inner[1]})})};
  }
  return is_extremum(op) ? float_extremum(ext, term) : std::nullopt;
}

}  // namespace rulesmith::ext
