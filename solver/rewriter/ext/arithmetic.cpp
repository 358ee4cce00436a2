// Integers and reals: products are multiplied out, and a dividend loses what the divisor divides.

#include <algorithm>

#include "solver/rewriter/ext/entailment.h"
#include "solver/rewriter/ext/expression.h"
#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/linear_form.h"

namespace rulesmith::ext {
namespace {

LinearForm linear_form_of(Extender& x, TermId term) {
  LinearForm form(x.normaliser, x.terms.sort(term));
  form.add(term, 1);
  return form;
}

TermId multiply_out(Extender& x, TermId product) {
  constexpr size_t kMostSummands = 32;
  TermList factors = x.operands(Op::Mul, product);
  size_t summands = 1;
  for (const TermId factor : factors)
    summands = std::min(summands * x.operands(Op::Add, factor).size(), kMostSummands + 1);
  if (summands == 1 || summands > kMostSummands) return product;
  TermId& place =
      *std::ranges::find(factors, Op::Add, [&](TermId factor) { return x.terms.op(factor); });
  TermList parts = x.operands(Op::Add, place);
  for (TermId& part : parts) {
    place = part;
    part = x.make(Op::Mul, factors);
  }
  return x.make(Op::Add, parts);
}

/// A term q for which `dividend` - q * `divisor` is simpler. `std` has made the divisor positive if
/// it is a constant.
TermId whole_part(Extender& x, TermId dividend, TermId divisor) {
  const LinearForm form = linear_form_of(x, dividend);
  LinearForm quotient(x.normaliser, Sort::integer());
  if (x.terms.is_constant(divisor)) {
    const Integer& modulus = x.terms.value(divisor).integer();
    quotient.add(x.integer(form.constant().numerator().div(modulus)), 1);
    for (const auto& [atom, coefficient] : form.summands())
      quotient.add(atom, coefficient.numerator().div(modulus));
  } else {
    const LinearForm::Summand lead = linear_form_of(x, divisor).summands().front();
    for (const auto& [atom, coefficient] : form.summands()) {
      TermList factors = x.operands(Op::Mul, atom);
      auto* const found = std::ranges::find(factors, lead.atom);
      const Rational ratio = coefficient / lead.coefficient;
      if (found == factors.end() || !ratio.is_integer()) continue;
      factors.erase(found);
      // With a longer divisor, a product could come back as a multiple of another summand.
      if (factors.empty() || x.terms.op(divisor) != Op::Add)
        quotient.add(x.join(Op::Mul, Sort::integer(), factors), ratio);
    }
  }
  quotient.collect();
  return quotient.to_term();
}

/// A remainder by a multiple of `modulus` may be left out of a remainder by `modulus`.
TermId without_inner_remainders(Extender& x, TermId dividend, const Integer& modulus) {
  TermList summands = x.operands(Op::Add, dividend);
  for (TermId& summand : summands) {
    const LinearForm form = linear_form_of(x, summand);
    if (form.summands().empty()) continue;
    TermList factors = x.operands(Op::Mul, form.summands()[0].atom);
    for (TermId& factor : factors) {
      const Terms parts = x.terms.arguments(factor);
      if (x.terms.op(factor) != Op::Mod || !x.terms.is_constant(parts[1])) continue;
      const Integer& inner = x.terms.value(parts[1]).integer();
      if (!inner.is_zero() && inner.mod(modulus).is_zero()) factor = parts[0];
    }
    factors.push_back(x.integer(form.summands()[0].coefficient.numerator()));
    summand = x.make(Op::Mul, factors);
  }
  return x.join(Op::Add, Sort::integer(), summands);
}

/// At a zero divisor the result is an unknown function of the dividend, so only steps that keep the
/// dividend there are sound.
TermId division(Extender& x, TermId term) {
  const Op op = x.terms.op(term);
  const Expression dividend(x, x.terms.argument(term, 0));
  const Expression divisor(x, x.terms.argument(term, 1));
  if (x.normaliser.is_number(divisor, 0)) return term;
  const Expression whole(x, whole_part(x, dividend, divisor));
  const Expression left = dividend - whole * divisor;
  if (!x.normaliser.is_number(whole, 0) &&
      (op == Op::Mod || x.entailment().refutes(divisor.is(0)))) {
    const Expression rest(x, x.make(op, {left, divisor}));
    return op == Op::Mod ? rest : rest + whole;
  }
  if (x.normaliser.is_number(left, 0)) {
    const TermId zero = x.integer(0);
    return x.ite(divisor.is(0), x.make(op, {zero, zero}), op == Op::Mod ? zero : whole);
  }
  if (x.entailment().proves(dividend >= 0 && dividend < divisor))
    return op == Op::Mod ? dividend : x.integer(0);
  if (op == Op::Div || !x.terms.is_constant(divisor)) return term;
  return x.make(op,
                {without_inner_remainders(x, dividend, x.terms.value(divisor).integer()), divisor});
}

}  // namespace

TermId arithmetic(Extender& x, TermId term) {
  switch (x.terms.op(term)) {
    case Op::Mul: return multiply_out(x, term);
    case Op::Div:
    case Op::Mod: return division(x, term);
    default: return term;
  }
}

}  // namespace rulesmith::ext
