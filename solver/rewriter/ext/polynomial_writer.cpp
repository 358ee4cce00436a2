// The term that stands for a polynomial.

#include <algorithm>
#include <bit>

#include "solver/rewriter/ext/polynomials.h"
#include "solver/rewriter/ext/shift_chain.h"

namespace rulesmith::ext {

TermId Polynomials::to_term(const Polynomial& polynomial) {
  const bool is_opposite = polynomial.constant() == -1;
  if (const TermId shift = as_right_shift(is_opposite ? polynomial.complement() : polynomial);
      shift != kNoTerm)
    return is_opposite ? x_.make(Op::BvNot, {shift}) : shift;
  const Table table = as_bitwise(polynomial);
  if (!table) return write_sum(polynomial);
  // Where one lane lies within another, the table may have a part that adds nothing.
  const TermId whole = write_table(*table, polynomial.width());
  for (const TermId part : is_bitwise(x_.terms.op(whole)) ? x_.terms.arguments(whole) : Terms()) {
    if (of(part) == polynomial) return part;
  }
  return whole;
}

/// A bitwise function whose lanes are all shifted by one amount is a shift of a bitwise function.
TermId Polynomials::as_right_shift(const Polynomial& polynomial) {
  if (polynomial.degree() != 1 || !polynomial.constant().is_zero()) return kNoTerm;
  const TermId first = polynomial.monomials()[0].factors[0];
  if (polynomial.monomials().size() == 1 && x_.terms.op(first) != Op::BvAnd) return kNoTerm;
  TermList amounts = ShiftChain(x_.terms, Op::BvLshr, x_.operands(Op::BvAnd, first)[0]).amounts;
  x_.normaliser.sort(amounts);
  const auto before = [&](TermId amount) -> std::optional<Polynomial> {
    Polynomial inner(polynomial.width(), 0);
    for (const auto& [factors, coefficient] : polynomial.monomials()) {
      TermList lanes = x_.operands(Op::BvAnd, factors[0]);
      for (TermId& each : lanes) {
        ShiftChain chain(x_.terms, Op::BvLshr, each);
        if (!chain.remove(amount)) return std::nullopt;
        each = chain.to_term(x_);
      }
      inner.add(of(x_.join(Op::BvAnd, Sort(), lanes)), coefficient);
    }
    return inner;
  };
  for (const TermId amount : amounts) {
    const std::optional<Polynomial> inner = before(amount);
    if (!inner) continue;
    const TermId shift = x_.make(Op::BvLshr, {to_term(*inner), amount});
    if (x_.terms.op(shift) == Op::BvLshr && of(shift) == polynomial)
      return ShiftChain(x_.terms, Op::BvLshr, shift).to_term(x_);
  }
  return kNoTerm;
}

/// The operands of its conjunctions, but for conjunctions that are only part of such an operand.
TermList Polynomials::lanes_in(const Polynomial& polynomial) {
  TermList conjunctions;
  for (const auto& [factors, coefficient] : polynomial.monomials()) {
    if (factors.size() == 1 && x_.terms.op(factors[0]) == Op::BvAnd)
      conjunctions.push_back(factors[0]);
  }
  const auto is_inner = [&](TermId conjunction) {
    return std::ranges::any_of(conjunctions, [&](TermId other) {
      return std::ranges::any_of(x_.terms.arguments(other), [&](TermId each) {
        return !of(each).coefficient({conjunction}).is_zero();
      });
    });
  };
  TermList lanes;
  for (const TermId conjunction : conjunctions) {
    if (!is_inner(conjunction))
      std::ranges::copy(x_.terms.arguments(conjunction), std::back_inserter(lanes));
  }
  x_.normaliser.sort(lanes);
  lanes.erase(std::unique(lanes.begin(), lanes.end()), lanes.end());
  return lanes;
}

/// The conjunctions have their coefficients in the polynomial. Those of single lanes are mixed up
/// with one another, so each choice for the first rows of the table is tried.
Polynomials::Table Polynomials::as_bitwise(const Polynomial& polynomial) {
  const TermList lanes = lanes_in(polynomial);
  if (lanes.empty() || lanes.size() > kMostLanes) return std::nullopt;
  const size_t rows = size_t{1} << lanes.size();
  std::array<int64_t, 1 << kMostLanes> coefficients{};
  for (const auto& [factors, coefficient] : polynomial.monomials()) {
    if (factors.size() != 1 || x_.terms.op(factors[0]) != Op::BvAnd) continue;
    size_t row = 0;
    for (const TermId each : x_.terms.arguments(factors[0]))
      row |= size_t{1} << (std::ranges::find(lanes, each) - lanes.begin());
    if (row < rows)
      coefficients[row] = std::clamp<Integer>(coefficient, -99, 99).to_int64().value_or(0);
  }
  for (size_t choice = 0; choice < 2 * rows; ++choice) {
    coefficients[0] = choice < rows ? 0 : 1;
    for (size_t i = 0; i < lanes.size(); ++i)
      coefficients[size_t{1} << i] = static_cast<int64_t>(choice >> i & 1) - coefficients[0];
    std::array values = coefficients;
    for (size_t bit = 1; bit < rows; bit *= 2) {
      for (size_t row = 0; row < rows; ++row)
        values[row] += (row & bit) != 0 ? values[row ^ bit] : 0;
    }
    if (std::ranges::any_of(values, [](int64_t value) { return value != 0 && value != 1; }))
      continue;
    uint64_t bits = 0;
    for (size_t row = 0; row < rows; ++row) bits |= static_cast<uint64_t>(values[row]) << row;
    TruthTable table(lanes, bits);
    if (sum_of_conjunctions(table, polynomial.width()) == polynomial) return table;
  }
  return std::nullopt;
}

TermId Polynomials::write_table(const TruthTable& table, uint32_t width) {
  return table.to_term(x_, Sort::bit_vector(width), [&](TermId input, bool positive) {
    return positive ? input : write_sum(of(input).complement());
  });
}

TermId Polynomials::write_sum(const Polynomial& polynomial) {
  const uint32_t width = polynomial.width();
  const Sort sort = Sort::bit_vector(width);
  if (polynomial.is_constant()) return x_.bits(width, polynomial.constant());
  const std::span<const Polynomial::Monomial> monomials = polynomial.monomials();
  TermList powers;
  std::ranges::copy_if(monomials[0].factors, std::back_inserter(powers),
                       [&](TermId factor) { return is_power(factor); });
  x_.normaliser.sort(powers);
  for (const TermId power : powers) {
    if (const std::optional<Polynomial> quotient = polynomial.divided_by(power))
      return x_.make(Op::BvShl, {to_term(*quotient), x_.terms.argument(power, 1)});
  }
  if (monomials.size() == 1) {
    TermList factors(monomials[0].factors.begin(), monomials[0].factors.end());
    if (monomials[0].coefficient != 1) factors.push_back(x_.bits(width, monomials[0].coefficient));
    return x_.join(Op::BvMul, sort, factors);
  }
  if (const uint32_t zeros = polynomial.trailing_zeros(); zeros > 0) {
    if (const Table table = as_bitwise(polynomial.halved(zeros)))
      return x_.make(Op::BvMul,
                     {x_.bits(width, Integer::power_of_two(zeros)), write_table(*table, width)});
  }
  const auto is_negative = [](const Polynomial::Monomial& monomial) {
    return monomial.coefficient < 0;
  };
  if (polynomial.constant() == -1 && std::ranges::all_of(monomials, is_negative))
    return x_.make(Op::BvNot, {to_term(polynomial.complement())});
  TermList summands;
  for (const auto& [factors, coefficient] : monomials) {
    summands.push_back(to_term({width, factors, coefficient}));
  }
  return x_.make(Op::BvAdd, summands);
}

}  // namespace rulesmith::ext
