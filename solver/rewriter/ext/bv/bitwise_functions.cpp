// The part of Polynomials that reads a bitwise function as a truth table, and turns the table into
// a sum of conjunctions.
//
// On single bits, every Boolean function is an integer combination of the conjunctions of its
// inputs, in just one way. The same combination holds of each bit of whole vectors, and so of their
// values.

#include <algorithm>
#include <array>
#include <iterator>

#include "solver/rewriter/ext/bv/bit_facts.h"
#include "solver/rewriter/ext/bv/polynomials.h"
#include "solver/rewriter/ext/bv/shift_chain.h"

namespace rulesmith::ext {

const Polynomials::Table& Polynomials::table_of(TermId term) {
  static constexpr Table kNoTable;
  if (!tables_.contains(term)) {
    tables_.emplace(term, std::nullopt);
    Table table = read_table(term);
    if (table && table->inputs().size() > kMostInputs) table.reset();
    tables_.emplace(term, std::make_optional(table));
  }

  const std::optional<Table>& known = tables_.at(term);
  if (known) return *known;
  ++cycles_;
  return kNoTable;
}

/// A term with too many inputs serves as one input itself.
Polynomials::Table Polynomials::table_or_input(TermId term) {
  const Table& table = table_of(term);
  return table ? table : TruthTable(term);
}

Polynomials::Table Polynomials::read_table(TermId term) {
  const Op op = ext_.terms.op(term);
  const Terms arguments = ext_.terms.arguments(term);
  if (is_bitwise(op)) {
    Table table = table_or_input(arguments[0]);
    if (op == Op::BvNot) return ~*table;
    for (const TermId next : arguments.subspan(1)) {
      table = TruthTable::combine(ext_, op, table, table_or_input(next));
    }
    return table;
  }

  if (op == Op::BvLshr || (op == Op::BvShl && !is_power(term))) {
    const Table value = table_or_input(arguments[0]);
    const bool is_one_input = value->inputs().size() == 1 && !value->at(0);
    if (!is_one_input && !ext_.terms.is_constant(arguments[0])) return shift_table(*value, term);
    if (op == Op::BvLshr) return TruthTable(term);
  }
  return read_input(of(term));
}

/// The table of a term that has no bitwise operator at its root. Usually the term is its one input.
Polynomials::Table Polynomials::read_input(const Polynomial& polynomial) {
  const Integer constant = polynomial.constant();
  if (polynomial.is_constant() && (constant == 0 || constant == -1)) {
    return TruthTable(constant != 0);
  }
  if (constant < 0) {
    const Table opposite = read_input(polynomial.complement());
    return opposite ? Table(~*opposite) : std::nullopt;
  }
  // A sum of terms that share no bit is their disjunction.
  if (const std::optional<TermPair> parts = disjoint_parts(polynomial)) {
    const Table& low = table_of(parts->second);
    const Table& high = table_of(parts->first);
    return TruthTable::combine(ext_, Op::BvOr, high, low);
  }
  return TruthTable(write_sum(polynomial));
}

/// Splits a sum into the multiples of some power of two, and a rest that is less than that power.
std::optional<Polynomials::TermPair> Polynomials::disjoint_parts(const Polynomial& polynomial) {
  if (polynomial.size() < 2) return std::nullopt;
  const uint32_t width = polynomial.width();
  TermList candidates;
  for (const Polynomial::Monomial& monomial : polynomial.monomials()) {
    std::ranges::copy(exponents_of(monomial, width), std::back_inserter(candidates));
  }
  ext_.normaliser.sort(candidates);

  for (const TermId exponent : candidates) {
    const auto is_no_less = [&](TermId other) { return ext_.bit_facts().at_most(exponent, other); };
    Polynomial high(width, 0);
    Polynomial low(width, 0);
    for (const Polynomial::Monomial& monomial : polynomial.monomials()) {
      const TermList exponents = exponents_of(monomial, width);
      Polynomial& part = std::ranges::any_of(exponents, is_no_less) ? high : low;
      part.add(monomial.factors, monomial.coefficient);
    }
    if (low.is_zero()) continue;
    const TermList exponents_of_high = exponents_of(high);
    const TermId low_term = to_term(low);
    if (ext_.bit_facts().fits(low_term, exponents_of_high))
      return TermPair{to_term(high), low_term};
  }
  return std::nullopt;
}

/// The table of `shift`, whose first argument has the table `table`. It is the same function of the
/// shifted inputs, except where zeros are shifted in. So the row in which all inputs are zero gets
/// a mask of the other places.
Polynomials::Table Polynomials::shift_table(const TruthTable& table, TermId shift) {
  const auto table_of_shifted = [&](TermId value) {
    const TermId term = ext_.make(ext_.terms.op(shift), {value, ext_.terms.argument(shift, 1)});
    return table_of(ext_.terms.op(term) == Op::BvLshr ? normalise_right_shift(ext_, term) : term);
  };

  Table result = TruthTable(false);
  for (size_t row = 0; row < size_t{1} << table.inputs().size(); ++row) {
    if (!table.at(row)) continue;
    Table minterm = TruthTable(true);
    if (row == 0) minterm = table_of_shifted(ext_.bits(ext_.width(shift), -1));
    for (size_t i = 0; i < table.inputs().size(); ++i) {
      const Table input = table_of_shifted(table.inputs()[i]);
      if (!input) return std::nullopt;
      minterm = TruthTable::combine(ext_, Op::And, minterm, (row >> i & 1) != 0 ? *input : ~*input);
    }
    result = TruthTable::combine(ext_, Op::Or, result, minterm);
  }
  return result;
}

Polynomial Polynomials::sum_of_conjunctions(const TruthTable& table, uint32_t width) {
  // The coefficient of each set of inputs is the Möbius transform of the table at that set.
  const size_t sets = size_t{1} << table.inputs().size();
  std::array<int, size_t{1} << TruthTable::kMostInputs> coefficients{};
  for (size_t set = 0; set < sets; ++set) coefficients[set] = table.at(set) ? 1 : 0;
  for (size_t member = 1; member < sets; member *= 2) {
    for (size_t set = 0; set < sets; ++set) {
      if ((set & member) != 0) coefficients[set] -= coefficients[set ^ member];
    }
  }

  Polynomial sum(width, 0);
  for (size_t set = 0; set < sets; ++set) {
    if (coefficients[set] == 0) continue;
    TermList operands;
    for (size_t i = 0; i < table.inputs().size(); ++i) {
      if ((set >> i & 1) != 0) operands.push_back(table.inputs()[i]);
    }
    // The conjunction of no operands is all ones.
    if (operands.empty()) {
      sum.add({}, -coefficients[set]);
    } else {
      sum.add(conjunction(operands), coefficients[set]);
    }
  }
  return sum;
}

}  // namespace rulesmith::ext
