#include "solver/rewriter/linear_form.h"

#include <algorithm>
#include <cassert>

namespace rulesmith {

LinearForm::LinearForm(Normaliser& normaliser, Sort sort)
    : normaliser_(normaliser),
      terms_(normaliser.terms()),
      sort_(sort),
      operators_(sort.is_numeric() ? Operators{Op::Neg, Op::Add, Op::Mul}
                                   : Operators{Op::BvNeg, Op::BvAdd, Op::BvMul}) {
  assert(sort.is_numeric() || sort.is(SortKind::BitVec));
}

LinearForm LinearForm::of_difference(Normaliser& normaliser, TermId left, TermId right) {
  LinearForm form(normaliser, normaliser.terms().sort(left));
  form.add(left, 1);
  form.add(right, -1);
  form.collect();
  return form;
}

TermId LinearForm::normalise(Normaliser& normaliser, Op op, Terms arguments) {
  LinearForm form(normaliser, normaliser.terms().sort(arguments.front()));
  if (op == form.operators_.multiply) {
    form.add_product(arguments);
  } else {
    form.add(arguments.front(), op == form.operators_.negate ? -1 : 1);
    const int sign = op == form.operators_.add ? 1 : -1;
    for (const TermId next : arguments.subspan(1)) form.add(next, sign);
  }
  form.collect();
  return form.to_term();
}

/// Reads a term that is neither a constant nor a sum.
LinearForm::Summand LinearForm::as_summand(TermId term) const {
  const Op op = terms_.op(term);
  if (op == operators_.negate) return {terms_.argument(term, 0), -1};
  if (op == operators_.multiply && terms_.is_constant(terms_.argument(term, 0))) {
    return {terms_.argument(term, 1), terms_.value(terms_.argument(term, 0)).number()};
  }
  return {term, 1};
}

void LinearForm::add(TermId term, const Rational& factor) {
  assert(terms_.sort(term) == sort_);
  TermList parts;
  normaliser_.flatten(operators_.add, term, parts);
  for (const TermId part : parts) {
    if (terms_.is_constant(part)) {
      constant_ = constant_ + factor * terms_.value(part).number();
    } else {
      const Summand summand = as_summand(part);
      summands_.push_back({summand.atom, summand.coefficient * factor});
    }
  }
}

void LinearForm::add_product(Terms factors) {
  Rational coefficient = 1;
  TermList atoms;
  for (const TermId factor : factors) {
    if (terms_.is_constant(factor)) {
      coefficient = wrapped(coefficient * terms_.value(factor).number());
    } else {
      const Summand summand = as_summand(factor);
      coefficient = wrapped(coefficient * summand.coefficient);
      normaliser_.flatten(operators_.multiply, summand.atom, atoms);
    }
  }
  normaliser_.sort(atoms);
  if (atoms.empty()) {
    constant_ = constant_ + coefficient;
  } else {
    add(atoms.size() == 1 ? atoms.front() : terms_.make(operators_.multiply, atoms), coefficient);
  }
}

/// `number` as a coefficient of this sort. For bit-vectors it is reduced to a signed number, so
/// that all ones is -1 and is written as a negation.
Rational LinearForm::wrapped(const Rational& number) const {
  if (sort_.is_numeric() || number == 1) return number;
  const BitVector bits(sort_.width(), number.numerator());
  return sort_.width() == 1 ? bits.as_unsigned() : bits.as_signed();
}

void LinearForm::collect() {
  std::ranges::sort(
      summands_, [&](TermId a, TermId b) { return normaliser_.precedes(a, b); }, &Summand::atom);
  size_t kept = 0;
  for (size_t next = 0; next < summands_.size();) {
    Summand sum = summands_[next];
    ++next;
    for (; next < summands_.size() && summands_[next].atom == sum.atom; ++next) {
      sum.coefficient = sum.coefficient + summands_[next].coefficient;
    }
    sum.coefficient = wrapped(sum.coefficient);
    if (sum.coefficient.is_zero()) continue;
    summands_[kept] = std::move(sum);
    ++kept;
  }
  summands_.resize(kept);
  constant_ = wrapped(constant_);
}

void LinearForm::scale(const Rational& factor) {
  constant_ = constant_ * factor;
  for (Summand& summand : summands_) summand.coefficient = summand.coefficient * factor;
}

TermId LinearForm::to_term() {
  TermList parts;
  if (!constant_.is_zero() || summands_.empty()) {
    parts.push_back(normaliser_.number(sort_, constant_));
  }
  for (const auto& [atom, coefficient] : summands_) {
    if (coefficient == 1) {
      parts.push_back(atom);
    } else if (coefficient == -1) {
      parts.push_back(terms_.make(operators_.negate, {atom}));
    } else {
      parts.push_back(
          terms_.make(operators_.multiply, {normaliser_.number(sort_, coefficient), atom}));
    }
  }
  return parts.size() == 1 ? parts.front() : terms_.make(operators_.add, parts);
}

}  // namespace rulesmith
