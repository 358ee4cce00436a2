#include "solver/rewriter/ext/polynomials.h"

#include <algorithm>

#include "solver/rewriter/ext/bit_facts.h"
#include "solver/rewriter/ext/forms.h"
#include "solver/rewriter/ext/shift_chain.h"

namespace rulesmith::ext {
namespace {

bool is_small(const Polynomial& polynomial) {
  return polynomial.monomials().size() <= 24 && polynomial.degree() <= 8;
}

bool has_polynomial(Op op) {
  return is_bitwise(op) || op == Op::BvNeg || op == Op::BvAdd || op == Op::BvMul ||
         op == Op::BvShl || op == Op::BvLshr;
}

}  // namespace

bool is_bitwise(Op op) {
  return op == Op::BvNot || op == Op::BvAnd || op == Op::BvOr || op == Op::BvXor;
}

/// The recursion is shallow, since the arguments of a term have been through `normal_form`. Should
/// it come back to a term, that is an atom meanwhile.
const Polynomial& Polynomials::of(TermId term) {
  if (polynomials_.contains(term)) return *polynomials_.at(term);
  polynomials_.emplace(term, std::make_unique<Polynomial>(atom(term)));
  Polynomial& own = *polynomials_.at(term);
  if (std::optional<Polynomial> found = expand(term); found && is_small(*found))
    own = std::move(*found);
  return own;
}

std::optional<Polynomial> Polynomials::expand(TermId term) {
  const uint32_t width = x_.width(term);
  const Terms arguments = x_.terms.arguments(term);
  const Op op = x_.terms.op(term);
  if (op == Op::Constant) return Polynomial(width, x_.terms.value(term).bits().as_unsigned());
  if (!has_polynomial(op) || !x_.has(Group::BvPolynomial)) return std::nullopt;
  if (op == Op::BvNeg) return of(arguments[0]).times(-1);
  if (op == Op::BvNot) return of(arguments[0]).complement();
  if (op == Op::BvShl) return with_masks(of(arguments[0]).times(power_of_two(arguments[1])));
  if (op == Op::BvAdd || op == Op::BvMul) {
    Polynomial result = of(arguments[0]);
    for (const TermId argument : arguments.subspan(1)) {
      if (op == Op::BvAdd) result.add(of(argument));
      if (op == Op::BvMul) result = result.times(of(argument));
      if (!is_small(result)) return std::nullopt;
    }
    return with_masks(std::move(result));
  }
  const Table& table = table_of(term);
  if (!table || std::ranges::count(table->inputs(), term) > 0) return std::nullopt;
  return sum_of_conjunctions(*table, width);
}

/// A right shift that a left shift undoes only clears bits.
Polynomial Polynomials::with_masks(Polynomial polynomial) {
  if (!is_small(polynomial)) return polynomial;
  Polynomial result(polynomial.width(), 0);
  for (const auto& [factors, coefficient] : polynomial.monomials())
    result.add(monomial_with_mask({polynomial.width(), factors, coefficient}));
  return result;
}

Polynomial Polynomials::monomial_with_mask(Polynomial monomial) {
  const Polynomial::Factors& factors = monomial.monomials()[0].factors;
  TermList sorted(factors.begin(), factors.end());
  x_.normaliser.sort(sorted);
  for (const TermId factor : sorted) {
    for (const TermId each : x_.operands(Op::BvAnd, factor)) {
      const ShiftChain chain(x_.terms, Op::BvLshr, each);
      for (const TermId amount : chain.amounts) {
        const std::optional<Polynomial> rest =
            without_power(monomial.divided_by(factor).value(), amount);
        if (rest) return rest->times(shifted_back(factor, amount));
      }
    }
  }
  return monomial;
}

std::optional<Polynomial> Polynomials::without_power(const Polynomial& polynomial,
                                                     TermId exponent) {
  if (!x_.terms.is_constant(exponent))
    return polynomial.divided_by(
        x_.terms.make(Op::BvShl, {x_.bits(polynomial.width(), 1), exponent}));
  const Integer& count = x_.terms.value(exponent).bits().as_unsigned();
  if (count > polynomial.trailing_zeros()) return std::nullopt;
  return polynomial.halved(count.to_unsigned<uint32_t>());
}

/// `factor` << `exponent`, where `factor` or one of its lanes is shifted right by as much.
Polynomial Polynomials::shifted_back(TermId factor, TermId exponent) {
  TermList lanes = x_.operands(Op::BvAnd, factor);
  for (TermId& each : lanes) {
    ShiftChain chain(x_.terms, Op::BvLshr, each);
    each = chain.remove(exponent) ? chain.to_term(x_) : x_.make(Op::BvShl, {each, exponent});
  }
  lanes.push_back(x_.make(Op::BvShl, {x_.bits(x_.width(factor), -1), exponent}));
  return of(x_.make(Op::BvAnd, lanes));
}

TermList Polynomials::exponents_of(const Polynomial& polynomial) {
  TermList exponents;
  if (polynomial.is_constant() && polynomial.constant().is_zero()) return exponents;
  if (const uint32_t zeros = polynomial.trailing_zeros(); zeros > 0)
    exponents.push_back(x_.bits(polynomial.width(), zeros));
  std::optional<Polynomial> rest;
  for (const TermId factor : polynomial.monomials().front().factors) {
    std::optional<Polynomial> quotient =
        is_power(factor) ? (rest ? *rest : polynomial).divided_by(factor) : std::nullopt;
    if (!quotient) continue;
    exponents.push_back(x_.terms.argument(factor, 1));
    rest = std::move(quotient);
  }
  for (const TermId factor : polynomial.monomials().front().factors) {
    if (x_.terms.op(factor) != Op::BvAnd || polynomial.monomials().size() > 1) continue;
    for (const TermId each : x_.terms.arguments(factor)) {
      const TermList more = exponents_of(of(each));
      exponents.insert(exponents.end(), more.begin(), more.end());
      if (!more.empty()) break;
    }
  }
  x_.normaliser.sort(exponents);
  return exponents;
}

std::optional<std::pair<TermId, TermId>> Polynomials::exact_summands(TermId term) {
  const Terms parts = x_.terms.arguments(term);
  // A shift by y makes room for more than y.
  const auto has_room = [&](TermId shift, TermId added) {
    return x_.terms.op(shift) == Op::BvLshr &&
           x_.bit_facts().at_most(added, x_.terms.argument(shift, 1));
  };
  if (x_.terms.op(term) == Op::BvAdd && parts.size() == 2 &&
      (has_room(parts[0], parts[1]) || has_room(parts[1], parts[0])))
    return {{parts[0], parts[1]}};
  return disjoint_parts(of(term));
}

Polynomial Polynomials::power_of_two(TermId exponent) {
  const uint32_t width = x_.width(exponent);
  const BitFacts::Bits& bits = x_.bit_facts().bits(exponent);
  if (bits.always >= width) return {width, 0};
  if (bits.always == bits.possibly)
    return {width, Integer::power_of_two(bits.always.to_unsigned<uint64_t>())};
  if (bits.possibly == bits.always + 1 && !bits.always.bit(0)) {
    Polynomial one_or_two = of(exponent);
    one_or_two.add({}, Integer(1) - bits.always);
    return one_or_two.times(power_of_two(x_.bits(width, bits.always)));
  }
  if (const auto parts = exact_summands(exponent))
    return power_of_two(parts->first).times(power_of_two(parts->second));
  return atom(x_.terms.make(Op::BvShl, {x_.bits(width, 1), exponent}));
}

bool Polynomials::is_power(TermId factor) const {
  return x_.terms.op(factor) == Op::BvShl &&
         x_.normaliser.is_number(x_.terms.argument(factor, 0), 1);
}

TermId Polynomials::normal_form(TermId term) {
  const Polynomial& polynomial = of(term);
  if (polynomial == atom(term)) return term;
  const TermId written = to_term(polynomial);
  // A bitwise function that its polynomial does not show must stay one, for the operators above it.
  if (!is_bitwise(x_.terms.op(term)) || x_.terms.op(written) != Op::BvAdd || !table_of(term))
    return written;
  const TruthTable& table = table_of(term).value();
  const bool is_lost = table.inputs().size() > 1 &&
                       table_of(written).value_or(table).inputs().size() == 1 &&
                       !lanes_in(polynomial).empty();
  return is_lost ? write_table(table, polynomial.width()) : written;
}

TermId bv_polynomial(Extender& x, TermId term) {
  if (!has_polynomial(x.terms.op(term))) return term;
  const BitFacts::Bits& bits = x.bit_facts().bits(term);
  return bits.always == bits.possibly ? x.bits(x.width(term), bits.always)
                                      : x.polynomials().normal_form(term);
}

}  // namespace rulesmith::ext
