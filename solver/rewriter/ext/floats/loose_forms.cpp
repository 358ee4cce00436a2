#include "solver/rewriter/ext/floats/loose_forms.h"

#include <algorithm>

#include "solver/rewriter/ext/floats/extrema.h"
#include "solver/rewriter/ext/floats/float_facts.h"

// In a loose form, a zero is +0 and is no summand. Negations stand below sums and extrema, and
// above products. The operands of an extremum are sorted, and none is there that another always
// beats.

namespace rulesmith::ext {
namespace {

bool is_float_zero(const TermStore& terms, TermId term) {
  return terms.is_constant(term) && terms.value(term).floating().is_zero();
}

}  // namespace

TermId LooseForms::signed_form(TermId term, bool is_negated) {
  if (const auto known = forms_.find({term, is_negated}); known != forms_.end())
    return known->second;
  TermId form = compute(term, is_negated);
  const FloatRange range = ext_.float_facts().range(form);
  if (!range.may_be_nan && range.low.rank() == range.high.rank())
    form = terms_.constant(Float::of_rank(range.low.format(), range.low.rank()));
  forms_.emplace(std::pair(term, is_negated), form);
  return form;
}

TermId LooseForms::compute(TermId term, bool is_negated) {
  const Op op = terms_.op(term);
  const Terms arguments = terms_.arguments(term);
  if (op == Op::FpNeg) return signed_form(arguments[0], !is_negated);
  if (is_extremum(op)) {
    const TermId a = signed_form(arguments[0], is_negated);
    const TermId b = signed_form(arguments[1], is_negated);
    return extremum((op == Op::FpMin) != is_negated ? Op::FpMin : Op::FpMax, a, b);
  }
  if (op == Op::FpAdd && (!is_negated || ext_.float_facts().rounds_symmetrically(term))) {
    const TermId a = signed_form(arguments[1], is_negated);
    return sum(arguments[0], a, signed_form(arguments[2], is_negated));
  }

  TermId form = term;
  if (op == Op::FpAdd) form = of(term);
  if (op == Op::FpAbs) form = magnitude(of(arguments[0]));
  if (op == Op::FpMul) form = product(term);
  if (!is_negated) return form;

  // A product with zero is a zero or NaN.
  if (terms_.op(form) == Op::FpMul && is_float_zero(terms_, terms_.argument(form, 1))) return form;
  const bool is_simplified = op != Op::FpAdd && terms_.op(form) != op;
  return is_simplified ? of_negation(form) : ext_.make(Op::FpNeg, {form});
}

TermId LooseForms::magnitude(TermId form) {
  const FloatRange range = ext_.float_facts().range(form);
  if (range.low.rank() >= 0) return form;
  if (terms_.op(form) == Op::FpMul && ext_.float_facts().rounds_symmetrically(form)) {
    const Terms arguments = terms_.arguments(form);
    const TermId first = without_abs(terms_, arguments[1]);
    const TermId bare =
        ext_.make(Op::FpMul, {arguments[0], first, without_abs(terms_, arguments[2])});
    if (bare != form) return magnitude(of(bare));
  }
  const TermId negation = of_negation(form);
  if (range.high.rank() <= 0) return negation;

  // Of the two operands that would do, the one with fewer negations is taken.
  const auto rank = [&](TermId each) {
    return std::pair(ext_.measure(each).size, terms_.hash(each));
  };
  return ext_.make(Op::FpAbs, {rank(negation) < rank(form) ? negation : form});
}

TermId LooseForms::sum(TermId mode, TermId a, TermId b) {
  if (ext_.normaliser.precedes(b, a)) std::swap(a, b);
  if (is_float_zero(terms_, a)) return b;
  if (is_float_zero(terms_, b)) return a;

  // Adding a finite constant is monotone, and makes no NaN.
  if (terms_.is_constant(a) && terms_.value(a).floating().is_finite() &&
      is_extremum(terms_.op(b))) {
    const TermId first = sum(mode, a, terms_.argument(b, 0));
    return extremum(terms_.op(b), first, sum(mode, a, terms_.argument(b, 1)));
  }
  return ext_.make(Op::FpAdd, {mode, a, b});
}

TermId LooseForms::product(TermId term) {
  const Terms arguments = terms_.arguments(term);
  TermId a = of(arguments[1]);
  TermId b = of(arguments[2]);
  if (!ext_.float_facts().rounds_symmetrically(term))
    return ext_.make(Op::FpMul, {arguments[0], a, b});

  // Each factor gets the sign with which it is the simpler term. A constant is positive.
  bool is_negated = false;
  for (TermId* factor : {&a, &b}) {
    const TermId negation = of_negation(*factor);
    const auto rank = [&](TermId each) {
      const bool is_negative = ext_.float_facts().range(each).high.rank() <= 0;
      return std::tuple(is_negative, ext_.measure(each).size, terms_.hash(each));
    };
    if (rank(negation) >= rank(*factor)) continue;
    *factor = negation;
    is_negated = !is_negated;
  }

  // Beside zero, all that matters of a factor is whether it is finite.
  if (is_float_zero(terms_, b)) std::swap(a, b);
  if (is_float_zero(terms_, a)) {
    return ext_.make(Op::FpMul, {arguments[0], a, without_abs(terms_, b)});
  }
  const TermId made = ext_.make(Op::FpMul, {arguments[0], a, b});
  if (!is_negated) return made;
  return terms_.op(made) == Op::FpMul ? ext_.make(Op::FpNeg, {made}) : of_negation(made);
}

TermId LooseForms::extremum(Op op, TermId a, TermId b) {
  const TermId small =
      ext_.small_extrema().normal_form(terms_.make(op, {a, b}), SmallExtrema::Zeros::AreAlike);
  if (small != kNoTerm) return small;

  TermList operands = operands_of_extremum(terms_, op, a);
  for (const TermId operand : operands_of_extremum(terms_, op, b)) operands.push_back(operand);
  ext_.normaliser.sort(operands);

  for (size_t i = operands.size(); i-- > 0;) {
    TermList others = operands;
    others.erase(others.begin() + static_cast<ptrdiff_t>(i));
    if (!others.empty() && ext_.float_facts().wins(op, extremum_of(ext_, op, others), operands[i]))
      operands = std::move(others);
  }
  return extremum_of(ext_, op, operands);
}

}  // namespace rulesmith::ext
