// The part of Polynomials that simplifies one conjunction before it becomes an atom. Equal
// conjunctions must become the same atom, so each operand loses the parts that the others mask
// away.

#include <algorithm>
#include <cassert>
#include <span>

#include "solver/rewriter/ext/bv/bit_facts.h"
#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/bv/sums/slice_forms.h"

namespace rulesmith::ext {

/// The polynomial of the `bvand` of `operands`, which are sorted.
const Polynomial& Polynomials::conjunction(const TermList& operands) {
  assert(!operands.empty());
  if (operands.size() == 1) return of(operands[0]);
  const TermId key = ext_.terms.make(Op::BvAnd, operands);
  if (const auto* known = conjunctions_.find(key)) return **known;

  const size_t cycles_before = cycles_;
  const Polynomial& result = entry_of(simplify_conjunction(operands)).polynomial;
  if (cycles_ == cycles_before) conjunctions_.emplace(key, &result);
  return result;
}

Polynomial Polynomials::simplify_conjunction(TermList operands) {
  const uint32_t width = ext_.width(operands[0]);

  // Drop each operand that has all the bits of another.
  Integer possibly = -1;
  size_t next = 0;
  while (next < operands.size() && operands.size() > 1) {
    const TermId operand = operands[next];
    possibly = possibly & ext_.bit_facts().bits(operand).possibly;
    const auto lies_within = [&](TermId other) {
      return other != operand && is_within(other, operand);
    };
    if (std::ranges::any_of(operands, lies_within)) {
      operands.erase(operands.begin() + next);
    } else {
      ++next;
    }
  }
  if (possibly.is_zero()) return {width, 0};
  if (operands.size() == 1) return of(operands[0]);

  std::optional<Polynomial> simpler = without_high_parts(operands);
  if (!simpler) simpler = under_low_mask(operands, significant_bits(possibly, width));
  if (simpler) return std::move(*simpler);

  const TermId whole = ext_.make(Op::BvAnd, operands);
  if (ext_.terms.op(whole) != Op::BvAnd) return of(whole);
  return without_common_factor(ext_.terms.arguments(whole)).value_or(atom(whole));
}

/// If the first operand is a constant within the low `mask_bits` bits, the coefficients of the
/// others matter only modulo 2^`mask_bits`. In the lowest bit alone, a sum is an exclusive or and a
/// product is a conjunction. Simplifies the first operand that this changes.
std::optional<Polynomial> Polynomials::under_low_mask(TermList operands, uint32_t mask_bits) {
  const uint32_t width = ext_.width(operands[0]);
  const Sort sort = Sort::bit_vector(width);
  const bool has_low_mask =
      mask_bits < width && ext_.terms.is_constant(operands[0]) &&
      ext_.bit_facts().bits(operands[0]).possibly < Integer::power_of_two(mask_bits);
  if (!has_low_mask) return std::nullopt;

  for (TermId& operand : std::span(operands).subspan(1)) {
    // A sum of slices gets its coefficients from SliceForms, which also applies the mask.
    if (ext_.has(Group::BvBitSum) && ext_.slice_forms().applies_to(operand)) continue;
    const Polynomial& polynomial = of(operand);
    Polynomial reduced(width, 0);
    TermList odd_monomials;
    for (const auto& [factors, coefficient] : polynomial.monomials()) {
      reduced.add(factors, coefficient.low_bits(mask_bits));
      if (coefficient.bit(0)) odd_monomials.push_back(ext_.join(Op::BvAnd, sort, factors));
    }

    const bool is_reduced = reduced == polynomial;
    if (mask_bits == 1) {
      if (is_reduced && polynomial.degree() == 1 && polynomial.size() == 1) continue;
      operand = ext_.join(Op::BvXor, sort, odd_monomials);
    } else {
      if (is_reduced) continue;
      operand = to_term(reduced);
    }
    return of(ext_.make(Op::BvAnd, operands));
  }
  return std::nullopt;
}

/// An operand that is less than some power of two masks away the multiples of that power in the
/// other operands. Simplifies the first operand that has such summands.
std::optional<Polynomial> Polynomials::without_high_parts(TermList operands) {
  const uint32_t width = ext_.width(operands[0]);
  for (TermId& operand : operands) {
    Polynomial low(width, 0);
    for (const Polynomial::Monomial& monomial : of(operand).monomials()) {
      const TermList exponents = exponents_of(monomial, width);
      const auto masks_it = [&](TermId other) {
        return other != operand && ext_.bit_facts().fits(other, exponents);
      };
      const bool is_masked = !exponents.empty() && std::ranges::any_of(operands, masks_it);
      if (!is_masked) low.add(monomial.factors, monomial.coefficient);
    }
    if (low == of(operand)) continue;
    operand = to_term(low);
    return of(ext_.make(Op::BvAnd, operands));
  }
  return std::nullopt;
}

/// A power of two that divides every operand moves out: (a << y) & (b << y) is (a & b) << y.
std::optional<Polynomial> Polynomials::without_common_factor(Terms operands) {
  assert(operands.size() >= 2);
  const uint32_t width = ext_.width(operands[0]);
  const auto conjunction_of_quotients = [&](const auto& divide) {
    TermList quotients;
    for (const TermId operand : operands) quotients.push_back(to_term(divide(of(operand))));
    return of(ext_.make(Op::BvAnd, quotients));
  };

  uint32_t zeros = width;
  for (const TermId operand : operands) zeros = std::min(zeros, of(operand).trailing_zeros());
  if (zeros == width) return Polynomial(width, 0);
  if (zeros > 0) {
    const auto divide = [&](const Polynomial& polynomial) { return polynomial.halved(zeros); };
    return conjunction_of_quotients(divide).times(Integer::power_of_two(zeros));
  }

  if (of(operands[0]).is_zero()) return Polynomial(width, 0);
  for (const TermId factor : of(operands[0]).monomials().front().factors) {
    const auto has_factor = [&](TermId term) { return of(term).divided_by(factor).has_value(); };
    if (!is_power(factor) || !std::ranges::all_of(operands, has_factor)) continue;
    const auto divide = [&](const Polynomial& polynomial) {
      return *polynomial.divided_by(factor);
    };
    return conjunction_of_quotients(divide).times(atom(factor));
  }
  return std::nullopt;
}

/// Whether each bit that is set in `a` is set in `b`. `false` shows nothing.
bool Polynomials::is_within(TermId a, TermId b) {
  BitFacts& facts = ext_.bit_facts();
  if ((facts.bits(a).possibly & ~facts.bits(b).always).is_zero()) return true;

  // `a` is a multiple of a power of two, and all the zeros of `b` lie below that power.
  const TermList exponents = exponents_of(a);
  if (!exponents.empty() && facts.fits(complement_of(b), exponents)) return true;

  // `b` is all ones, shifted by y, and `a` is shifted in the same way by at least y.
  const Op shift = ext_.terms.op(b);
  if (shift != Op::BvShl && shift != Op::BvLshr) return false;
  if (!ext_.normaliser.is(ext_.terms.argument(b, 0), Element::Ones)) return false;
  for (; ext_.terms.op(a) == shift; a = ext_.terms.argument(a, 0)) {
    if (facts.at_most(ext_.terms.argument(b, 1), ext_.terms.argument(a, 1))) return true;
  }
  return false;
}

}  // namespace rulesmith::ext
