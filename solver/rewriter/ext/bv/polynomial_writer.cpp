// The part of Polynomials that writes the term for a polynomial. The term depends on the polynomial
// alone, which makes it a normal form. A plain sum of products would do for that, but people and
// solvers prefer x | y to x + y - (x & y). So the writer guesses at a shift or a bitwise function,
// and takes a guess if reading it gives the same polynomial.

#include <algorithm>
#include <array>
#include <iterator>
#include <span>

#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/bv/shift_chain.h"

namespace rulesmith::ext {
namespace {

/// The conjunction that a monomial's factors consist of, or kNoTerm.
TermId sole_conjunction(const TermStore& terms, const Polynomial::Factors& factors) {
  return factors.size() == 1 && terms.op(factors[0]) == Op::BvAnd ? factors[0] : kNoTerm;
}

/// The rows of the truth table that has these coefficients for the conjunctions of each set of
/// inputs. It is empty if their sum takes a value other than 0 and 1. `coefficients` is
/// overwritten.
std::optional<uint64_t> rows_of(std::span<int64_t> coefficients) {
  for (size_t member = 1; member < coefficients.size(); member *= 2) {
    for (size_t set = 0; set < coefficients.size(); ++set) {
      if ((set & member) != 0) coefficients[set] += coefficients[set ^ member];
    }
  }
  uint64_t rows = 0;
  for (size_t row = 0; row < coefficients.size(); ++row) {
    if (coefficients[row] != 0 && coefficients[row] != 1) return std::nullopt;
    rows |= static_cast<uint64_t>(coefficients[row]) << row;
  }
  return rows;
}

}  // namespace

TermId Polynomials::to_term(const Polynomial& polynomial) { return to_term(entry_of(polynomial)); }

TermId Polynomials::to_term(Entry& entry) {
  return remember(entry.term, [&] { return write(entry.polynomial); });
}

TermId Polynomials::complement_of(TermId term) {
  Entry& entry = entry_of(term);
  return remember(entry.complement, [&] { return to_term(entry.polynomial.complement()); });
}

TermId Polynomials::write(const Polynomial& polynomial) {
  const bool is_complement = polynomial.constant() == -1;
  const TermId shift =
      is_complement ? as_right_shift(polynomial.complement()) : as_right_shift(polynomial);
  if (shift != kNoTerm) return is_complement ? ext_.make(Op::BvNot, {shift}) : shift;

  const Table table = as_bitwise(polynomial);
  if (!table) return write_arithmetic(polynomial);
  const TermId whole = write_table(*table, polynomial.width());
  if (!is_bitwise(ext_.terms.op(whole))) return whole;

  // The table does not know if one input lies within another, so one operand may be all there is.
  for (const TermId operand : ext_.terms.arguments(whole)) {
    if (of(operand) == polynomial) return operand;
  }
  return whole;
}

/// A bitwise function whose inputs are all shifted right by one amount is a shift of a bitwise
/// function. Returns that shift, or kNoTerm.
TermId Polynomials::as_right_shift(const Polynomial& polynomial) {
  if (polynomial.degree() != 1 || !polynomial.constant().is_zero()) return kNoTerm;
  const TermId first_atom = polynomial.monomials()[0].factors[0];
  if (polynomial.size() == 1 && ext_.terms.op(first_atom) != Op::BvAnd) return kNoTerm;

  const TermId first_input = ext_.operands(Op::BvAnd, first_atom)[0];
  TermList amounts = ShiftChain(ext_.terms, Op::BvLshr, first_input).amounts;
  ext_.normaliser.sort(amounts);
  for (const TermId amount : amounts) {
    const std::optional<Polynomial> value = before_right_shift(polynomial, amount);
    if (!value) continue;
    const TermId shift = ext_.make(Op::BvLshr, {to_term(*value), amount});
    if (ext_.terms.op(shift) == Op::BvLshr && of(shift) == polynomial) {
      return ShiftChain(ext_.terms, Op::BvLshr, shift).to_term(ext_);
    }
  }
  return kNoTerm;
}

/// `polynomial` with a right shift by `amount` taken off each input, if each has one. The
/// polynomial is of degree 1 and has no constant.
std::optional<Polynomial> Polynomials::before_right_shift(const Polynomial& polynomial,
                                                          TermId amount) {
  Polynomial result(polynomial.width(), 0);
  for (const auto& [factors, coefficient] : polynomial.monomials()) {
    TermList inputs = ext_.operands(Op::BvAnd, factors[0]);
    for (TermId& input : inputs) {
      ShiftChain chain(ext_.terms, Op::BvLshr, input);
      if (!chain.remove(amount)) return std::nullopt;
      input = chain.to_term(ext_);
    }
    result.add(of(ext_.join(Op::BvAnd, Sort(), inputs)), coefficient);
  }
  return result;
}

/// The inputs that `polynomial` would have as a bitwise function: the operands of its conjunctions,
/// sorted. A conjunction does not count if it is only a summand of another one's operand.
TermList Polynomials::inputs_in(const Polynomial& polynomial) {
  TermList conjunctions;
  for (const Polynomial::Monomial& monomial : polynomial.monomials()) {
    const TermId conjunction = sole_conjunction(ext_.terms, monomial.factors);
    if (conjunction != kNoTerm) conjunctions.push_back(conjunction);
  }
  const auto is_inside_an_input = [&](TermId conjunction) {
    for (const TermId other : conjunctions) {
      for (const TermId input : ext_.terms.arguments(other)) {
        if (!of(input).coefficient({conjunction}).is_zero()) return true;
      }
    }
    return false;
  };

  TermList inputs;
  for (const TermId conjunction : conjunctions) {
    if (is_inside_an_input(conjunction)) continue;
    std::ranges::copy(ext_.terms.arguments(conjunction), std::back_inserter(inputs));
  }
  ext_.normaliser.sort(inputs);
  inputs.erase(std::unique(inputs.begin(), inputs.end()), inputs.end());
  return inputs;
}

/// The truth table whose sum of conjunctions is `polynomial`, if one is found.
Polynomials::Table Polynomials::as_bitwise(const Polynomial& polynomial) {
  // No truth table has a larger coefficient, so clamping to this turns none into a table.
  constexpr int64_t kTooLarge = 99;

  const TermList inputs = inputs_in(polynomial);
  if (inputs.empty() || inputs.size() > kMostInputs) return std::nullopt;

  // The coefficient for each set of two or more inputs can be read off.
  const size_t sets = size_t{1} << inputs.size();
  std::array<int64_t, 1 << kMostInputs> known{};
  for (const auto& [factors, coefficient] : polynomial.monomials()) {
    const TermId conjunction = sole_conjunction(ext_.terms, factors);
    if (conjunction == kNoTerm) continue;
    size_t set = 0;
    for (const TermId input : ext_.terms.arguments(conjunction)) {
      set |= size_t{1} << (std::ranges::find(inputs, input) - inputs.begin());
    }
    if (set >= sets) continue;  // It has an operand that is no input.
    known[set] = std::clamp<Integer>(coefficient, -kTooLarge, kTooLarge).to_int64().value();
  }

  // Single inputs are polynomials themselves, which have been added up. So the function's values
  // are guessed where no input is true, and where just one is.
  for (const int64_t where_none : {0, 1}) {
    for (size_t where_one = 0; where_one < sets; ++where_one) {
      std::array coefficients = known;
      coefficients[0] = where_none;
      for (size_t i = 0; i < inputs.size(); ++i) {
        coefficients[size_t{1} << i] = static_cast<int64_t>(where_one >> i & 1) - where_none;
      }
      const std::optional<uint64_t> rows = rows_of(std::span(coefficients).first(sets));
      if (!rows) continue;
      TruthTable table(inputs, *rows);
      if (sum_of_conjunctions(table, polynomial.width()) == polynomial) return table;
    }
  }
  return std::nullopt;
}

TermId Polynomials::write_table(const TruthTable& table, uint32_t width) {
  return table.to_term(ext_, Sort::bit_vector(width), [&](TermId input, bool is_positive) {
    return is_positive ? input : write_sum(of(input).complement());
  });
}

TermId Polynomials::write_sum(const Polynomial& polynomial) {
  return remember(entry_of(polynomial).sum, [&] { return write_arithmetic(polynomial); });
}

/// Writes a polynomial with arithmetic at its root, as the first of these that fits: a constant, a
/// left shift, a product, a bitwise function times a power of two, a complement, or a sum.
TermId Polynomials::write_arithmetic(const Polynomial& polynomial) {
  const uint32_t width = polynomial.width();
  if (polynomial.is_constant()) return ext_.bits(width, polynomial.constant());

  const std::span<const Polynomial::Monomial> monomials = polynomial.monomials();
  const Polynomial::Monomial& first = monomials[0];
  TermList powers;
  for (const TermId factor : first.factors) {
    if (is_power(factor)) powers.push_back(factor);
  }
  ext_.normaliser.sort(powers);
  for (const TermId power : powers) {
    const std::optional<Polynomial> quotient = polynomial.divided_by(power);
    if (quotient) return ext_.make(Op::BvShl, {to_term(*quotient), ext_.terms.argument(power, 1)});
  }

  if (monomials.size() == 1) {
    TermList factors(first.factors.begin(), first.factors.end());
    if (first.coefficient != 1) factors.push_back(ext_.bits(width, first.coefficient));
    return ext_.join(Op::BvMul, Sort::bit_vector(width), factors);
  }

  const uint32_t zeros = polynomial.trailing_zeros();
  const Table table = zeros > 0 ? as_bitwise(polynomial.halved(zeros)) : std::nullopt;
  if (table) {
    const TermId power = ext_.bits(width, Integer::power_of_two(zeros));
    return ext_.make(Op::BvMul, {power, write_table(*table, width)});
  }

  const auto is_negative = [](const Polynomial::Monomial& each) { return each.coefficient < 0; };
  if (polynomial.constant() == -1 && std::ranges::all_of(monomials, is_negative)) {
    return ext_.make(Op::BvNot, {to_term(polynomial.complement())});
  }

  TermList summands;
  for (const auto& [factors, coefficient] : monomials) {
    summands.push_back(to_term({width, factors, coefficient}));
  }
  return ext_.make(Op::BvAdd, summands);
}

}  // namespace rulesmith::ext
