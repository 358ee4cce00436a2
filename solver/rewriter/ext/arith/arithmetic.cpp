// The steps of `ext` for Ints and Reals. Products are multiplied out, and the multiples of a
// divisor are taken out of a dividend.
//
// At a zero divisor, `div` and `mod` are unknown functions of the dividend. So a step that may meet
// a zero divisor has to leave the dividend's value the same there.

#include <algorithm>

#include "solver/rewriter/ext/arith/entailment.h"
#include "solver/rewriter/ext/expression.h"
#include "solver/rewriter/ext/steps.h"
#include "solver/rewriter/linear_form.h"

namespace rulesmith::ext {
namespace {

LinearForm linear_form_of(ExtRewriter& ext, TermId term) {
  LinearForm form(ext.normaliser, ext.terms.sort(term));
  form.add(term, 1);
  return form;
}

// match:  (* (+ a b ...) c ...), if multiplying it all out gives few summands
// result: (+ (* a c ...) (* b c ...) ...)
std::optional<Rewritten> distribute(ExtRewriter& ext, TermId product) {
  constexpr size_t kMostSummands = 32;

  TermList factors = ext.operands(Op::Mul, product);
  size_t summands_in_all = 1;
  for (const TermId factor : factors) {
    summands_in_all *= ext.operands(Op::Add, factor).size();
    if (summands_in_all > kMostSummands) return std::nullopt;
  }
  if (summands_in_all == 1) return std::nullopt;

  const auto is_sum = [&](TermId factor) { return ext.terms.op(factor) == Op::Add; };
  auto* const first_sum = std::ranges::find_if(factors, is_sum);
  TermList products;
  for (const TermId summand : ext.terms.arguments(*first_sum)) {
    *first_sum = summand;
    products.push_back(ext.make(Op::Mul, factors));
  }
  return Rewritten{Rewrite::MultiplyOut, ext.make(Op::Add, products)};
}

/// A term q for which `dividend` - q * `divisor` is simpler, or zero. `std` has made a constant
/// divisor positive.
TermId evident_quotient(ExtRewriter& ext, TermId dividend, TermId divisor) {
  const LinearForm form = linear_form_of(ext, dividend);
  LinearForm quotient(ext.normaliser, Sort::integer());
  if (ext.terms.is_constant(divisor)) {
    const Integer& modulus = ext.terms.value(divisor).integer();
    quotient.add(ext.integer(form.constant().numerator().div(modulus)), 1);
    for (const auto& [atom, coefficient] : form.summands()) {
      quotient.add(atom, coefficient.numerator().div(modulus));
    }
  } else {
    // As in long division, the summands are divided by the divisor's first.
    const LinearForm::Summand lead = linear_form_of(ext, divisor).summands().front();
    for (const auto& [atom, coefficient] : form.summands()) {
      TermList factors = ext.operands(Op::Mul, atom);
      auto* const found = std::ranges::find(factors, lead.atom);
      const Rational ratio = coefficient / lead.coefficient;
      if (found == factors.end() || !ratio.is_integer()) continue;
      factors.erase(found);
      // If the divisor is a sum, subtracting a product could bring in another to subtract.
      if (!factors.empty() && ext.terms.op(divisor) == Op::Add) continue;
      quotient.add(ext.join(Op::Mul, Sort::integer(), factors), ratio);
    }
  }
  quotient.collect();
  return quotient.to_term();
}

/// `dividend` with n for each factor (mod n c) whose c is a multiple of `modulus`. The two are
/// congruent modulo `modulus`.
TermId without_inner_remainders(ExtRewriter& ext, TermId dividend, const Integer& modulus) {
  const auto is_needless = [&](TermId factor) {
    if (ext.terms.op(factor) != Op::Mod) return false;
    const TermId divisor = ext.terms.argument(factor, 1);
    if (!ext.terms.is_constant(divisor)) return false;
    const Integer& inner = ext.terms.value(divisor).integer();
    return !inner.is_zero() && inner.mod(modulus).is_zero();
  };

  TermList summands = ext.operands(Op::Add, dividend);
  for (TermId& summand : summands) {
    const LinearForm form = linear_form_of(ext, summand);
    if (form.summands().empty()) continue;
    const auto& [atom, coefficient] = form.summands().front();
    TermList factors = ext.operands(Op::Mul, atom);
    for (TermId& factor : factors) {
      if (is_needless(factor)) factor = ext.terms.argument(factor, 0);
    }
    factors.push_back(ext.integer(coefficient.numerator()));
    summand = ext.make(Op::Mul, factors);
  }
  return ext.join(Op::Add, Sort::integer(), summands);
}

std::optional<Rewritten> integer_division(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  const Expression dividend(ext, ext.terms.argument(term, 0));
  const Expression divisor(ext, ext.terms.argument(term, 1));
  if (ext.normaliser.is_number(divisor, 0)) return std::nullopt;
  const Expression quotient(ext, evident_quotient(ext, dividend, divisor));
  const Expression rest = dividend - quotient * divisor;
  const bool has_quotient = !ext.normaliser.is_number(quotient, 0);

  // match:  (mod (+ (* q d) r) d)
  // result: (mod r d)
  if (has_quotient && op == Op::Mod) {
    return Rewritten{Rewrite::ModDropMultiple, ext.make(op, {rest, divisor})};
  }

  // match:  (div (+ (* q d) r) d), where d is not 0
  // result: (+ (div r d) q)
  if (has_quotient && ext.entailment().refutes(divisor.is(0))) {
    const Expression of_rest(ext, ext.make(op, {rest, divisor}));
    return Rewritten{Rewrite::DivLiftMultiple, of_rest + quotient};
  }

  // match:  (div (* q d) d), or (mod 0 d)
  // result: (ite (= d 0) (div 0 0) q), or (ite (= d 0) (mod 0 0) 0)
  if (ext.normaliser.is_number(rest, 0)) {
    const TermId zero = ext.integer(0);
    const TermId at_zero = ext.make(op, {zero, zero});
    const TermId elsewhere = op == Op::Mod ? zero : quotient;
    return Rewritten{Rewrite::DivModOfMultiple, ext.ite(divisor.is(0), at_zero, elsewhere)};
  }

  // match:  (div n d), or (mod n d), where 0 <= n < d
  // result: 0, or n
  if (ext.entailment().proves(dividend >= 0 && dividend < divisor)) {
    return Rewritten{Rewrite::DivModOfSmall, op == Op::Mod ? dividend : ext.integer(0)};
  }
  if (op == Op::Div || !ext.terms.is_constant(divisor)) return std::nullopt;

  // match:  (mod (+ (mod n e) m) d), for constants where d divides e
  // result: (mod (+ n m) d)
  const TermId simpler =
      without_inner_remainders(ext, dividend, ext.terms.value(divisor).integer());
  return Rewritten{Rewrite::ModDropInnerMod, ext.make(op, {simpler, divisor})};
}

}  // namespace

std::optional<Rewritten> arithmetic(ExtRewriter& ext, TermId term) {
  const Op op = ext.terms.op(term);
  if (op == Op::Mul) return distribute(ext, term);
  if (op == Op::Div || op == Op::Mod) return integer_division(ext, term);
  return std::nullopt;
}

}  // namespace rulesmith::ext
