#include <algorithm>
#include <cassert>

#include "enumerator/prove/integers/region.h"

// The part of Region that divides. Any polynomial q is the quotient of p by d in a case where
// p - q d is at least zero and less than d. So q can be guessed, and only the signs are trusted.
//
// The guess comes from the long division of polynomials. It is helped by two substitutions: an
// unknown is split by its residue, so that a coefficient becomes divisible, and an unknown that the
// divisor lacks is written as q d + r.

namespace rulesmith::orthants {
namespace {

/// The monomials are ordered by degree first, and then by their factors. That order is kept by
/// multiplication, so long division comes to an end.
bool is_lower(const Number::Monomial& a, const Number::Monomial& b) {
  if (a.factors.size() != b.factors.size()) return a.factors.size() < b.factors.size();
  return a.factors < b.factors;
}

}  // namespace

Number Region::quotient(Number dividend, Number divisor, int depth) {
  const Number guess = polynomial_quotient(dividend, divisor);
  expand(dividend);
  expand(divisor);
  const Number rest = dividend - guess * divisor;

  // The quotient of -1 - r is -1 less that of r.
  const bool is_negative = is_less(rest, 0);
  const Number natural_rest = is_negative ? Number(rest.complement()) : rest;
  const Number correction = is_less(natural_rest, divisor)
                                ? 0
                                : large_quotient(natural_rest - divisor, divisor, depth) + 1;
  return is_negative ? guess - 1 - correction : guess + correction;
}

/// The quotient of a natural `dividend`, which long division has not brought below `divisor`.
Number Region::large_quotient(Number dividend, Number divisor, int depth) {
  constexpr int kDeepest = 4;
  if (is_closed_) return 0;
  expand(dividend);
  expand(divisor);
  if (depth == kDeepest) return unknown_quotient(dividend, divisor);

  for (const Number::Monomial& monomial : dividend.monomials()) {
    for (const Unknown unknown : monomial.factors) {
      if (contains(divisor, unknown)) continue;
      if (known_answer(Number({unknown}, 1) - divisor) == false) continue;
      const Number remainder = natural();
      define(unknown, natural() * divisor + remainder);
      if (!is_less(remainder, divisor)) close();
      return quotient(dividend, divisor, depth + 1);
    }
  }
  return quotient(dividend, divisor, depth + 1);
}

/// The quotient of a long division, in expanded form.
Number Region::polynomial_quotient(Number dividend, Number divisor) {
  constexpr int kLargestModulus = 12;
  expand(dividend);
  expand(divisor);
  if (is_closed_ || divisor.is_zero()) return 0;
  const auto& leading = *std::ranges::max_element(divisor.monomials(), is_lower);

  Number result = 0;
  Number rest = dividend;
  while (!rest.is_zero()) {
    meter_->tick(divisor.size());
    const Number::Monomial highest = *std::ranges::max_element(rest.monomials(), is_lower);
    if (const auto factors = cofactors(highest.factors, leading.factors)) {
      const Integer modulus =
          leading.coefficient.abs().div(gcd(highest.coefficient, leading.coefficient));
      if (!factors->empty() && modulus > 1 && modulus <= kLargestModulus) {
        split_on_residue(factors->front(), static_cast<int>(modulus.to_int64().value()));
        return polynomial_quotient(dividend, divisor);
      }
      const Number part(*factors, highest.coefficient.div(leading.coefficient));
      result.add(part);
      rest.add(part * divisor, -1);
    }
    rest.add(highest.factors, -rest.coefficient(highest.factors));
  }
  return result;
}

void Region::split_on_residue(Unknown unknown, int modulus) {
  assert(modulus > 1);
  int residue = 0;
  while (residue < modulus - 1 && choose()) ++residue;
  define(unknown, natural() * modulus + residue);
}

/// A new unknown for the quotient of a natural `dividend`, unless the same division has one.
Number Region::unknown_quotient(const Number& dividend, const Number& divisor) {
  for (Quotient& known : quotients_) {
    expand(known.dividend);
    expand(known.divisor);
    if (known.dividend == dividend && known.divisor == divisor) return known.value;
  }
  Number value = natural();
  const Number remainder = dividend - value * divisor;
  facts_.push_back(remainder);
  facts_.push_back(divisor - 1 - remainder);
  quotients_.push_back({dividend, divisor, value});
  return value;
}

}  // namespace rulesmith::orthants
