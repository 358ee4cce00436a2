// Bitwise functions, as truth tables over lanes and as sums of conjunctions.

#include <algorithm>

#include "solver/rewriter/ext/bit_facts.h"
#include "solver/rewriter/ext/polynomials.h"
#include "solver/rewriter/ext/shift_chain.h"

namespace rulesmith::ext {

const Polynomials::Table& Polynomials::table_of(TermId term) {
  if (!tables_.contains(term)) {
    tables_.emplace(term, std::nullopt);  // In case the reading comes back to it.
    Table table = read_table(term);
    if (table && table->inputs().size() > kMostLanes) table.reset();
    tables_.emplace(term, table);
  }
  return tables_.at(term);
}

Polynomials::Table Polynomials::read_table(TermId term) {
  const Op op = x_.terms.op(term);
  const Terms arguments = x_.terms.arguments(term);
  const auto operand = [&](TermId argument) {
    return table_of(argument) ? table_of(argument) : TruthTable(argument);
  };
  if (is_bitwise(op)) {
    Table table = operand(arguments[0]);
    for (const TermId next : arguments.subspan(1))
      table = TruthTable::combine(x_, op, table, operand(next));
    return op == Op::BvNot && table ? ~*table : table;
  }
  if (op == Op::BvLshr || (op == Op::BvShl && !is_power(term))) {
    const Table inner = operand(arguments[0]);
    const bool is_plain = inner && inner->inputs().size() == 1 && !inner->at(0);
    if (inner && !is_plain && !x_.terms.is_constant(arguments[0])) return shifted(*inner, term);
    if (op == Op::BvLshr) return TruthTable(term);
  }
  return lane(of(term));
}

Polynomials::Table Polynomials::lane(const Polynomial& polynomial) {
  const Integer constant = polynomial.constant();
  if (polynomial.is_constant() && (constant == 0 || constant == -1))
    return TruthTable(constant != 0);
  if (constant < 0) {
    const Table opposite = lane(polynomial.complement());
    return opposite ? Table(~*opposite) : std::nullopt;
  }
  if (const auto parts = disjoint_parts(polynomial))
    return TruthTable::combine(x_, Op::BvOr, table_of(parts->first), table_of(parts->second));
  return TruthTable(write_sum(polynomial));
}

/// The multiples of some power of two, and a rest that is less than it.
std::optional<std::pair<TermId, TermId>> Polynomials::disjoint_parts(const Polynomial& polynomial) {
  if (polynomial.monomials().size() < 2) return std::nullopt;
  const uint32_t width = polynomial.width();
  TermList exponents;
  for (const auto& [factors, coefficient] : polynomial.monomials())
    std::ranges::copy(exponents_of({width, factors, coefficient}), std::back_inserter(exponents));
  x_.normaliser.sort(exponents);
  for (const TermId exponent : exponents) {
    Polynomial high(width, 0);
    Polynomial low(width, 0);
    for (const auto& [factors, coefficient] : polynomial.monomials()) {
      const auto reaches = [&](TermId own) { return x_.bit_facts().at_most(exponent, own); };
      (std::ranges::any_of(exponents_of({width, factors, coefficient}), reaches) ? high : low)
          .add(factors, coefficient);
    }
    if (!low.monomials().empty() && x_.bit_facts().fits(to_term(low), exponents_of(high)))
      return {{to_term(high), to_term(low)}};
  }
  return std::nullopt;
}

/// The function `table`, shifted as `shift` shifts its first argument. The zeros that come in are
/// not the function's, so where it makes ones of zeros it needs a mask.
Polynomials::Table Polynomials::shifted(const TruthTable& table, TermId shift) {
  const auto moved = [&](TermId input) {
    const TermId term = x_.make(x_.terms.op(shift), {input, x_.terms.argument(shift, 1)});
    return table_of(x_.terms.op(term) == Op::BvLshr ? right_shift(x_, term) : term);
  };
  Table result = TruthTable(false);
  for (size_t row = 0; row < size_t{1} << table.inputs().size(); ++row) {
    if (!table.at(row)) continue;
    Table where = row == 0 ? moved(x_.bits(x_.width(shift), -1)) : TruthTable(true);
    for (size_t i = 0; i < table.inputs().size(); ++i) {
      const Table input = moved(table.inputs()[i]);
      if (!input) return std::nullopt;
      where = TruthTable::combine(x_, Op::And, where, (row >> i & 1) != 0 ? *input : ~*input);
    }
    result = TruthTable::combine(x_, Op::Or, result, where);
  }
  return result;
}

/// The coefficients are the Möbius transform of the table.
Polynomial Polynomials::sum_of_conjunctions(const TruthTable& table, uint32_t width) {
  const size_t rows = size_t{1} << table.inputs().size();
  std::array<int, size_t{1} << TruthTable::kMostInputs> coefficients{};
  for (size_t row = 0; row < rows; ++row) coefficients[row] = table.at(row) ? 1 : 0;
  for (size_t bit = 1; bit < rows; bit *= 2) {
    for (size_t row = 0; row < rows; ++row)
      coefficients[row] -= (row & bit) != 0 ? coefficients[row ^ bit] : 0;
  }
  Polynomial sum(width, 0);
  for (size_t row = 0; row < rows; ++row) {
    if (coefficients[row] == 0) continue;
    TermList lanes;
    for (size_t i = 0; i < table.inputs().size(); ++i) {
      if ((row >> i & 1) != 0) lanes.push_back(table.inputs()[i]);
    }
    sum.add(conjunction(std::move(lanes), width), coefficients[row]);
  }
  return sum;
}

Polynomial Polynomials::conjunction(TermList lanes, uint32_t width) {
  Integer possibly = -1;
  for (size_t i = 0; i < lanes.size() && lanes.size() > 1;) {
    possibly = possibly & x_.bit_facts().bits(lanes[i]).possibly;
    const auto covers = [&](TermId other) {
      return other != lanes[i] && is_within(other, lanes[i]);
    };
    if (std::ranges::any_of(lanes, covers)) {
      lanes.erase(lanes.begin() + i);
    } else {
      ++i;
    }
  }
  if (lanes.empty() || possibly.is_zero()) return {width, possibly};
  if (lanes.size() == 1) return of(lanes[0]);
  if (std::optional<Polynomial> simpler = without_high_parts(lanes)) return std::move(*simpler);
  if (std::optional<Polynomial> simpler = in_low_bits(lanes, significant_bits(possibly, width)))
    return std::move(*simpler);
  const TermId whole = x_.make(Op::BvAnd, lanes);
  if (x_.terms.op(whole) != Op::BvAnd) return of(whole);
  return without_common_factor(x_.terms.arguments(whole)).value_or(atom(whole));
}

/// Under a constant mask of `count` bits, coefficients matter only modulo 2^`count`. In the lowest
/// bit a sum is an exclusive or, and a product a conjunction.
std::optional<Polynomial> Polynomials::in_low_bits(TermList lanes, uint32_t count) {
  const uint32_t width = x_.width(lanes[0]);
  const Sort sort = Sort::bit_vector(width);
  if (!x_.terms.is_constant(lanes[0]) ||
      x_.bit_facts().bits(lanes[0]).possibly >= Integer::power_of_two(count) || count == width)
    return std::nullopt;
  for (TermId& each : std::span(lanes).subspan(1)) {
    Polynomial reduced(width, 0);
    TermList summands;
    for (const auto& [factors, coefficient] : of(each).monomials()) {
      reduced.add(factors, coefficient.low_bits(count));
      if (coefficient.bit(0)) summands.push_back(x_.join(Op::BvAnd, sort, factors));
    }
    const bool is_atom =
        of(each).degree() == 1 && of(each).monomials().size() == 1 && reduced == of(each);
    if (count == 1 ? is_atom : reduced == of(each)) continue;
    each = count == 1 ? x_.join(Op::BvXor, sort, summands) : to_term(reduced);
    return of(x_.make(Op::BvAnd, lanes));
  }
  return std::nullopt;
}

/// A lane that is less than some power of two does not see the multiples of it in the others.
std::optional<Polynomial> Polynomials::without_high_parts(TermList lanes) {
  const uint32_t width = x_.width(lanes[0]);
  for (TermId& each : lanes) {
    Polynomial low(width, 0);
    for (const auto& [factors, coefficient] : of(each).monomials()) {
      const TermList exponents = exponents_of({width, factors, coefficient});
      const auto is_blind = [&](TermId other) {
        return other != each && x_.bit_facts().fits(other, exponents);
      };
      if (exponents.empty() || std::ranges::none_of(lanes, is_blind)) low.add(factors, coefficient);
    }
    if (low == of(each)) continue;
    each = to_term(low);
    return of(x_.make(Op::BvAnd, lanes));
  }
  return std::nullopt;
}

/// A power of two that divides every lane moves out of their conjunction.
std::optional<Polynomial> Polynomials::without_common_factor(Terms lanes) {
  const uint32_t width = x_.width(lanes[0]);
  const auto conjoin = [&](const auto& quotient_of) {
    TermList quotients;
    for (const TermId each : lanes) quotients.push_back(to_term(quotient_of(of(each))));
    return of(x_.make(Op::BvAnd, quotients));
  };
  uint32_t zeros = width;
  for (const TermId each : lanes) zeros = std::min(zeros, of(each).trailing_zeros());
  if (zeros == width) return Polynomial(width, 0);
  if (zeros > 0)
    return conjoin([&](const Polynomial& each) { return each.halved(zeros); })
        .times(Integer::power_of_two(zeros));
  for (const TermId factor : of(lanes[0]).monomials().front().factors) {
    const auto has_factor = [&](TermId each) { return of(each).divided_by(factor).has_value(); };
    if (is_power(factor) && std::ranges::all_of(lanes, has_factor))
      return conjoin([&](const Polynomial& each) { return each.divided_by(factor).value(); })
          .times(atom(factor));
  }
  return std::nullopt;
}

/// Whether each bit that is set in `a` is set in `b`.
bool Polynomials::is_within(TermId a, TermId b) {
  if ((x_.bit_facts().bits(a).possibly & ~x_.bit_facts().bits(b).always).is_zero()) return true;
  const TermList exponents = exponents_of(of(a));
  if (!exponents.empty() && x_.bit_facts().fits(to_term(of(b).complement()), exponents))
    return true;
  const Op op = x_.terms.op(b);
  if (op != Op::BvShl && op != Op::BvLshr) return false;
  const Terms mask = x_.terms.arguments(b);
  if (!x_.terms.is_constant(mask[0]) || !x_.normaliser.is(mask[0], Element::Ones)) return false;
  for (; x_.terms.op(a) == op; a = x_.terms.argument(a, 0)) {
    if (x_.bit_facts().at_most(mask[1], x_.terms.argument(a, 1))) return true;
  }
  return false;
}

}  // namespace rulesmith::ext
