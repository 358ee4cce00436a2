#include "solver/rewriter/ext/bv/polynomials.h"

#include <algorithm>
#include <cassert>

#include "solver/rewriter/ext/bv/bit_facts.h"
#include "solver/rewriter/ext/bv/shift_chain.h"
#include "solver/rewriter/ext/steps.h"

// Reads sums, products and left shifts as polynomials. It also has the steps of `ext` that give a
// term its polynomial's normal form.

namespace rulesmith::ext {
namespace {

bool is_small(const Polynomial& polynomial) {
  constexpr size_t kMostMonomials = 24;
  constexpr size_t kHighestDegree = 8;
  return polynomial.size() <= kMostMonomials && polynomial.degree() <= kHighestDegree;
}

uint64_t hash_of(const Polynomial& polynomial) {
  constexpr uint64_t kMultiplier = 0x9e3779b97f4a7c15;
  uint64_t hash = polynomial.width();
  for (const auto& [factors, coefficient] : polynomial.monomials()) {
    hash = (hash + coefficient.hash()) * kMultiplier;
    for (const TermId factor : factors) hash = (hash + index(factor)) * kMultiplier;
  }
  return hash;
}

bool has_polynomial(Op op) {
  return is_bitwise(op) || op == Op::BvNeg || op == Op::BvAdd || op == Op::BvMul ||
         op == Op::BvShl || op == Op::BvLshr;
}

}  // namespace

bool is_bitwise(Op op) {
  return op == Op::BvNot || op == Op::BvAnd || op == Op::BvOr || op == Op::BvXor;
}

Polynomials::Entry& Polynomials::entry_of(const Polynomial& polynomial) {
  Entry*& first = by_hash_[hash_of(polynomial)];
  for (Entry* entry = first; entry != nullptr; entry = entry->next) {
    if (entry->polynomial == polynomial) return *entry;
  }
  first = &entries_.emplace_back(polynomial, first);
  return *first;
}

/// The recursion is shallow, since the arguments of a term were read when they were rewritten.
Polynomials::Entry& Polynomials::read(TermId term) {
  assert(ext_.terms.sort(term).is(SortKind::BitVec));
  if (by_term_.contains(term)) {
    ++cycles_;
    return entry_of(atom(term));
  }

  by_term_.emplace(term, nullptr);
  const std::optional<Polynomial> expanded = expand(term);
  Entry& entry = expanded && is_small(*expanded) ? entry_of(*expanded) : entry_of(atom(term));
  by_term_.emplace(term, &entry);
  return entry;
}

/// The polynomial of `term` from those of its arguments. It is empty if the term is an atom.
std::optional<Polynomial> Polynomials::expand(TermId term) {
  const uint32_t width = ext_.width(term);
  const Terms arguments = ext_.terms.arguments(term);
  const Op op = ext_.terms.op(term);
  if (op == Op::Constant) return Polynomial(width, ext_.terms.value(term).bits().as_unsigned());
  if (!has_polynomial(op) || !ext_.has(Group::BvPolynomial)) return std::nullopt;

  if (op == Op::BvNeg) return of(arguments[0]).times(-1);
  if (op == Op::BvNot) return of(arguments[0]).complement();
  if (op == Op::BvShl) return cancel_shifts(of(arguments[0]).times(power_of_two(arguments[1])));
  if (op == Op::BvAdd || op == Op::BvMul) {
    Polynomial result = of(arguments[0]);
    for (const TermId argument : arguments.subspan(1)) {
      if (op == Op::BvAdd) {
        result.add(of(argument));
      } else {
        result = result.times(of(argument));
      }
      if (!is_small(result)) return std::nullopt;
    }
    return cancel_shifts(std::move(result));
  }

  const Table& table = table_of(term);
  const bool is_own_input = table && std::ranges::count(table->inputs(), term) > 0;
  if (!table || is_own_input) return std::nullopt;
  return sum_of_conjunctions(*table, width);
}

/// Uses that (v >> y) << y is v & (-1 << y), in each monomial.
Polynomial Polynomials::cancel_shifts(Polynomial polynomial) {
  const auto is_shift = [&](TermId term) { return ext_.terms.op(term) == Op::BvLshr; };
  const auto has_shift = [&](TermId factor) {
    if (ext_.terms.op(factor) != Op::BvAnd) return is_shift(factor);
    return std::ranges::any_of(ext_.terms.arguments(factor), is_shift);
  };
  const auto may_cancel = [&](const Polynomial::Monomial& monomial) {
    const bool has_twos =
        !monomial.coefficient.bit(0) ||
        std::ranges::any_of(monomial.factors, [&](TermId each) { return is_power(each); });
    return has_twos && std::ranges::any_of(monomial.factors, has_shift);
  };
  if (std::ranges::none_of(polynomial.monomials(), may_cancel) || !is_small(polynomial)) {
    return polynomial;
  }

  Polynomial result(polynomial.width(), 0);
  for (const auto& [factors, coefficient] : polynomial.monomials()) {
    result.add(cancel_shifts_in({polynomial.width(), factors, coefficient}));
  }
  return result;
}

/// Looks for a factor that is shifted right by y, while the rest of the monomial has a factor 2^y.
Polynomial Polynomials::cancel_shifts_in(Polynomial monomial) {
  assert(monomial.size() == 1);
  const Polynomial::Factors& factors = monomial.monomials()[0].factors;
  TermList sorted(factors.begin(), factors.end());
  ext_.normaliser.sort(sorted);
  for (const TermId factor : sorted) {
    for (const TermId operand : ext_.operands(Op::BvAnd, factor)) {
      const ShiftChain chain(ext_.terms, Op::BvLshr, operand);
      for (const TermId amount : chain.amounts) {
        const std::optional<Polynomial> rest =
            without_power(monomial.divided_by(factor).value(), amount);
        if (rest) return rest->times(shifted_back(factor, amount));
      }
    }
  }
  return monomial;
}

/// `factor` << `exponent`, where `factor` or one of its conjuncts is shifted right by `exponent`.
Polynomial Polynomials::shifted_back(TermId factor, TermId exponent) {
  TermList operands = ext_.operands(Op::BvAnd, factor);
  for (TermId& operand : operands) {
    ShiftChain chain(ext_.terms, Op::BvLshr, operand);
    const bool cancels = chain.remove(exponent);
    operand = cancels ? chain.to_term(ext_) : ext_.make(Op::BvShl, {operand, exponent});
  }
  operands.push_back(ext_.make(Op::BvShl, {ext_.bits(ext_.width(factor), -1), exponent}));
  return of(ext_.make(Op::BvAnd, operands));
}

std::optional<Polynomial> Polynomials::without_power(const Polynomial& polynomial,
                                                     TermId exponent) {
  if (!ext_.terms.is_constant(exponent)) {
    const TermId power = ext_.terms.make(Op::BvShl, {ext_.bits(polynomial.width(), 1), exponent});
    return polynomial.divided_by(power);
  }
  const Integer& count = ext_.terms.value(exponent).bits().as_unsigned();
  if (count > polynomial.trailing_zeros()) return std::nullopt;
  return polynomial.halved(count.to_unsigned<uint32_t>());
}

TermList Polynomials::exponents_of(TermId term) {
  Entry& entry = entry_of(term);
  return remember(entry.exponents, [&] { return exponents_of(entry.polynomial); });
}

TermList Polynomials::exponents_of(const Polynomial& polynomial) {
  TermList exponents;
  if (polynomial.is_zero()) return exponents;
  if (polynomial.size() == 1) return exponents_of(polynomial.monomials()[0], polynomial.width());
  const uint32_t zeros = polynomial.trailing_zeros();
  if (zeros > 0) exponents.push_back(ext_.bits(polynomial.width(), zeros));

  // The powers that are factors of every monomial. Each is divided out, since it may occur twice.
  std::optional<Polynomial> rest;
  for (const TermId factor : polynomial.monomials().front().factors) {
    if (!is_power(factor)) continue;
    std::optional<Polynomial> quotient = (rest ? *rest : polynomial).divided_by(factor);
    if (!quotient) continue;
    exponents.push_back(ext_.terms.argument(factor, 1));
    rest = std::move(quotient);
  }
  ext_.normaliser.sort(exponents);
  return exponents;
}

TermList Polynomials::exponents_of(const Polynomial::Monomial& monomial, uint32_t width) {
  assert(!monomial.coefficient.is_zero());
  TermList exponents;
  const uint32_t zeros = trailing_zeros(monomial.coefficient, width);
  if (zeros > 0) exponents.push_back(ext_.bits(width, zeros));
  for (const TermId factor : monomial.factors) {
    if (is_power(factor)) exponents.push_back(ext_.terms.argument(factor, 1));
  }

  // A conjunction has at least the trailing zeros of any one of its operands.
  for (const TermId factor : monomial.factors) {
    if (ext_.terms.op(factor) != Op::BvAnd) continue;
    for (const TermId operand : ext_.terms.arguments(factor)) {
      const TermList more = exponents_of(operand);
      exponents.insert(exponents.end(), more.begin(), more.end());
      if (!more.empty()) break;
    }
  }
  ext_.normaliser.sort(exponents);
  return exponents;
}

std::optional<Polynomials::TermPair> Polynomials::exact_summands(TermId term) {
  // (v >> y) + z does not overflow if z <= y.
  const auto has_room_for = [&](TermId shift, TermId added) {
    return ext_.terms.op(shift) == Op::BvLshr &&
           ext_.bit_facts().at_most(added, ext_.terms.argument(shift, 1));
  };
  const Terms summands = ext_.terms.arguments(term);
  if (ext_.terms.op(term) == Op::BvAdd && summands.size() == 2 &&
      (has_room_for(summands[0], summands[1]) || has_room_for(summands[1], summands[0]))) {
    return TermPair{summands[0], summands[1]};
  }
  return disjoint_parts(of(term));
}

/// The polynomial of 1 << `exponent`.
Polynomial Polynomials::power_of_two(TermId exponent) {
  const uint32_t width = ext_.width(exponent);
  const auto& [least, greatest] = ext_.bit_facts().bits(exponent);
  if (least >= width) return {width, 0};
  if (least == greatest) return {width, Integer::power_of_two(least.to_unsigned<uint64_t>())};

  // If only the lowest bit b is unknown, then 2^b is b + 1.
  if (greatest == least + 1 && !least.bit(0)) {
    Polynomial one_or_two = of(exponent);
    one_or_two.add({}, Integer(1) - least);
    return one_or_two.times(power_of_two(ext_.bits(width, least)));
  }
  if (const std::optional<TermPair> summands = exact_summands(exponent)) {
    return power_of_two(summands->first).times(power_of_two(summands->second));
  }
  return atom(ext_.terms.make(Op::BvShl, {ext_.bits(width, 1), exponent}));
}

bool Polynomials::is_power(TermId factor) const {
  if (ext_.terms.op(factor) != Op::BvShl) return false;
  const TermId shifted = ext_.terms.argument(factor, 0);
  return ext_.terms.is_constant(shifted) && ext_.terms.value(shifted).bits().as_unsigned() == 1;
}

TermId Polynomials::normal_form(TermId term) {
  Entry& entry = entry_of(term);
  const Polynomial& polynomial = entry.polynomial;
  if (polynomial.is_atom(term)) return term;
  const TermId written = to_term(entry);

  // A bitwise function may be written as a sum that no longer reads as one. A bitwise operator
  // above it would then see one opaque input, so such a function is written from its table.
  const bool has_become_sum =
      is_bitwise(ext_.terms.op(term)) && ext_.terms.op(written) == Op::BvAdd;
  if (!has_become_sum || !table_of(term)) return written;
  const TruthTable& table = table_of(term).value();
  const bool is_opaque = table.inputs().size() > 1 &&
                         table_of(written).value_or(table).inputs().size() == 1 &&
                         !inputs_in(polynomial).empty();
  return is_opaque ? write_table(table, polynomial.width()) : written;
}

std::optional<Rewritten> bv_polynomial(ExtRewriter& ext, TermId term) {
  if (!has_polynomial(ext.terms.op(term))) return std::nullopt;

  // match:  a term all of whose bits are known, as in (bvand (bvshl s 4) #x0f)
  // result: that constant, #x00
  const BitFacts::Bits& bits = ext.bit_facts().bits(term);
  if (bits.always == bits.possibly) {
    return Rewritten{Rewrite::BvKnownBits, ext.bits(ext.width(term), bits.always)};
  }

  // match:  a sum, product, shift or bitwise function, as in (bvsub s (bvand s t))
  // result: the one term that stands for its polynomial, (bvand s (bvnot t))
  return Rewritten{Rewrite::BvPolynomial, ext.polynomials().normal_form(term)};
}

}  // namespace rulesmith::ext
