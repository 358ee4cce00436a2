#include "solver/theory/bv/circuits.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <iterator>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>

#include "solver/term/integer.h"

// Implements Circuits with the textbook designs: ripple-carry adders, shift-and-add multipliers,
// restoring division and barrel shifters.

namespace rulesmith {
namespace {

[[noreturn]] void throw_no_circuit(Op op) {
  throw std::logic_error("no circuit for '" + std::string(info(op).name()) + "'");
}

size_t count_constants(const Bits& bits) {
  return static_cast<size_t>(std::ranges::count_if(bits, &Bit::is_constant));
}

}  // namespace

Integer number_of(const Bits& bits, absl::FunctionRef<bool(Bit)> is_one) {
  assert(!bits.empty());
  std::string digits;
  digits.reserve(bits.size());
  for (size_t place = bits.size(); place-- > 0;) digits += is_one(bits[place]) ? '1' : '0';
  return Integer::parse(digits, 2);
}

Bits Circuits::constant(const Value& value) {
  return number(value.sort().encoding_width(), value.encoding());
}

Bits Circuits::number(size_t width, const Integer& value) {
  Bits result(width);
  for (size_t i = 0; i < width; ++i) result[i] = Bit::constant(value.bit(i));
  return result;
}

Bits Circuits::inputs(Sort sort) {
  Bits result(sort.encoding_width());
  for (Bit& each : result) each = gates_.input();
  if (sort != Sort::rounding_mode()) return result;

  // The last mode has the number 4.
  static_assert(kRoundingModes.size() == 5);
  return {gates_.make_and(result[0], ~result[2]), gates_.make_and(result[1], ~result[2]),
          result[2]};
}

bool Circuits::has_circuit(Op op, size_t argument_count) {
  using enum Op;
  constexpr std::array kOfAnyCount{
      Not,   And,    Or,     Xor,    Ite,    BvNot,   BvNeg,      BvAnd,      BvOr,
      BvXor, BvAdd,  BvSub,  BvMul,  BvUdiv, BvUrem,  BvSdiv,     BvSrem,     BvSmod,
      BvShl, BvLshr, BvAshr, Concat, Repeat, Extract, ZeroExtend, SignExtend, RotateLeft};
  if (op == Equal || op == BvUlt || op == BvSlt) return argument_count == 2;
  return std::ranges::find(kOfAnyCount, op) != kOfAnyCount.end();
}

Bits Circuits::apply(Operator head, std::span<const Bits* const> arguments) {
  if (!has_circuit(head.op, arguments.size())) throw_no_circuit(head.op);
  assert(!arguments.empty());
  Bits result = *arguments.front();
  const auto [first, second] = head.indices;
  switch (head.op) {
    case Op::Extract: return slice(result, second, first - second + 1);
    case Op::SignExtend: return sign_extended(result, result.size() + first);
    case Op::ZeroExtend: return zero_extended(result, result.size() + first);
    case Op::RotateLeft:
      std::ranges::rotate(result, result.end() - first % std::ssize(result));
      return result;
    case Op::Not:
    case Op::BvNot: return complement(std::move(result));
    case Op::Ite: return make_ite(result.front(), *arguments[1], *arguments[2]);
    case Op::BvAdd: return sum(arguments);
    case Op::BvNeg: return negate_if(kOne, result);
    case Op::Repeat:
      for (uint32_t i = 1; i < first; ++i)
        result.insert(result.end(), arguments[0]->begin(), arguments[0]->end());
      return result;
    default:
      // What is left must be a left-associative binary operator, or else `binary` throws.
      for (const Bits* next : arguments.subspan(1))
        result = binary(head.op, std::move(result), *next);
      return result;
  }
}

Bits Circuits::binary(Op op, Bits a, const Bits& b) {
  assert(op == Op::Concat || a.size() == b.size());
  const auto bitwise = [&](Bit (Gates::*gate)(Bit, Bit)) {
    for (size_t i = 0; i < a.size(); ++i) a[i] = (gates_.*gate)(a[i], b[i]);
    return std::move(a);
  };
  switch (op) {
    case Op::Concat: return joined(a, b);
    case Op::Equal: return {equal(a, b)};
    case Op::BvUlt:
    case Op::BvSlt: return {less(a, b, op == Op::BvSlt)};
    case Op::BvSub: return subtract(a, b);
    case Op::And:
    case Op::BvAnd: return bitwise(&Gates::make_and);
    case Op::Or:
    case Op::BvOr: return bitwise(&Gates::make_or);
    case Op::Xor:
    case Op::BvXor: return bitwise(&Gates::make_xor);
    case Op::BvMul: return multiply(a, b);
    case Op::BvUdiv: return divide(a, b).quotient;
    case Op::BvUrem: return divide(a, b).remainder;
    case Op::BvSdiv:
    case Op::BvSrem:
    case Op::BvSmod: return divide_signed(op, a, b);
    case Op::BvShl:
    case Op::BvLshr:
    case Op::BvAshr: return shift(op, std::move(a), b);
    default: throw_no_circuit(op);
  }
}

Bits Circuits::complement(Bits bits) {
  for (Bit& bit : bits) bit = ~bit;
  return bits;
}

Bits Circuits::make_ite(Bit condition, const Bits& then, const Bits& otherwise) {
  assert(then.size() == otherwise.size());
  Bits result(then.size());
  for (size_t i = 0; i < then.size(); ++i)
    result[i] = gates_.make_ite(condition, then[i], otherwise[i]);
  return result;
}

Bits Circuits::add(const Bits& a, const Bits& b, Bit carry) {
  assert(a.size() == b.size());
  Bits sum(a.size());
  for (size_t i = 0; i < a.size(); ++i) {
    sum[i] = gates_.make_xor(gates_.make_xor(a[i], b[i]), carry);
    if (i + 1 < a.size()) carry = gates_.majority(a[i], b[i], carry);
  }
  return sum;
}

/// In a chain of adders, each summand lets the carry reach one bit further, although n summands
/// need only about log n more bits. So the bits above the largest possible total are set to zero.
Bits Circuits::sum(std::span<const Bits* const> summands) {
  assert(!summands.empty());
  const size_t width = summands.front()->size();
  Bits total(width, kZero);
  Integer largest;
  for (const Bits* summand : summands) {
    total = add(total, *summand);
    const auto top = std::ranges::find_if(summand->rbegin(), summand->rend(),
                                          [](Bit bit) { return bit != kZero; });
    largest += Integer::power_of_two(static_cast<uint64_t>(summand->rend() - top)) - 1;
    for (size_t end = width; end > 0 && (largest >> (end - 1)).is_zero(); --end)
      total[end - 1] = kZero;
  }
  return total;
}

/// Negation flips every bit above the lowest that is set.
Bits Circuits::negate_if(Bit condition, const Bits& bits) {
  Bits result(bits.size());
  Bit any_below = kZero;
  for (size_t i = 0; i < bits.size(); ++i) {
    result[i] = gates_.make_xor(bits[i], gates_.make_and(condition, any_below));
    any_below = gates_.make_or(any_below, bits[i]);
  }
  return result;
}

Bit Circuits::any(const Bits& bits) {
  Bit some = kZero;
  for (const Bit bit : bits) some = gates_.make_or(some, bit);
  return some;
}

Bit Circuits::equal(const Bits& a, const Bits& b) {
  assert(a.size() == b.size());
  Bit all = kOne;
  for (size_t i = 0; i < a.size(); ++i) all = gates_.make_and(all, ~gates_.make_xor(a[i], b[i]));
  return all;
}

/// a < b is the borrow out of a - b. A signed comparison is the same with both sign bits flipped.
Bit Circuits::less(const Bits& a, const Bits& b, bool is_signed) {
  assert(a.size() == b.size());
  Bit borrow = kZero;
  for (size_t i = 0; i < a.size(); ++i) {
    const bool sign = is_signed && i + 1 == a.size();
    borrow = gates_.majority(a[i].negated_if(!sign), b[i].negated_if(sign), borrow);
  }
  return borrow;
}

/// The factors are ordered by their bits, so that a product has one circuit however it was written.
Bits Circuits::multiply(const Bits& a, const Bits& b) {
  if (std::pair(count_constants(b), b) < std::pair(count_constants(a), a)) return multiply(b, a);
  if (count_constants(b) == b.size()) return multiply_by_constant(a, b);
  Bits product(a.size(), kZero);
  for (size_t i = 0; i < b.size(); ++i) {
    if (b[i] == kZero) continue;
    Bits row = shifted_left(a, i);
    for (Bit& bit : row) bit = gates_.make_and(bit, b[i]);
    product = add(product, row);
  }
  return product;
}

/// Booth recoding: a run of ones in `constant` costs one subtraction and one addition, as in 7a =
/// 8a - a. `carry` is true inside such a run, which must begin with at least three ones.
Bits Circuits::multiply_by_constant(const Bits& a, const Bits& constant) {
  Bits product(a.size(), kZero);
  bool carry = false;
  for (size_t i = 0; i < a.size(); ++i) {
    if ((constant[i] == kOne) == carry) continue;
    carry = i + 2 < a.size() && constant[i + 1] == kOne && (carry || constant[i + 2] == kOne);
    product = carry ? subtract(product, shifted_left(a, i)) : add(product, shifted_left(a, i));
  }
  return product;
}

/// Long division. The remainder gains one bit in each step, so the subtractor is only that wide. A
/// zero divisor always fits, which gives a quotient of all ones and the dividend as the remainder,
/// as SMT-LIB defines.
Circuits::Division Circuits::divide(const Bits& dividend, const Bits& divisor) {
  const size_t width = dividend.size();
  Bits divisor_has_bit_from(width + 1, kZero);  // By place: a bit there or above is set.
  for (size_t i = width; i-- > 0;)
    divisor_has_bit_from[i] = gates_.make_or(divisor_has_bit_from[i + 1], divisor[i]);
  Division result{Bits(width), {}};
  Bits& rest = result.remainder;
  for (size_t place = width; place-- > 0;) {
    rest.insert(rest.begin(), dividend[place]);
    const Bits low(divisor.begin(), divisor.begin() + std::ssize(rest));
    const Bit fits = gates_.make_and(~divisor_has_bit_from[rest.size()], ~less(rest, low, false));
    rest = make_ite(fits, subtract(rest, low), rest);
    result.quotient[place] = fits;
  }
  return result;
}

/// Divides the magnitudes, and then restores the signs as SMT-LIB defines.
Bits Circuits::divide_signed(Op op, const Bits& dividend, const Bits& divisor) {
  assert(op == Op::BvSdiv || op == Op::BvSrem || op == Op::BvSmod);
  const Division magnitudes =
      divide(negate_if(dividend.back(), dividend), negate_if(divisor.back(), divisor));
  const Bit signs_differ = gates_.make_xor(dividend.back(), divisor.back());
  if (op == Op::BvSdiv) return negate_if(signs_differ, magnitudes.quotient);
  Bits remainder = negate_if(dividend.back(), magnitudes.remainder);
  if (op == Op::BvSrem) return remainder;
  const Bit exact = equal(magnitudes.remainder, Bits(dividend.size(), kZero));
  return make_ite(gates_.make_and(signs_differ, ~exact), add(remainder, divisor), remainder);
}

/// A barrel shifter to the right. A left shift reverses the bits before and after.
Bits Circuits::shift(Op op, Bits bits, const Bits& amount) {
  assert(is_shift(op));
  const size_t width = bits.size();
  const Bit fill = op == Op::BvAshr ? bits.back() : kZero;
  if (op == Op::BvShl) std::ranges::reverse(bits);
  Bit shifts_all_out = kZero;
  for (size_t stage = 0, distance = 1; stage < width; ++stage) {
    if (distance >= width) {
      shifts_all_out = gates_.make_or(shifts_all_out, amount[stage]);
      continue;
    }
    for (size_t i = 0; i < width; ++i) {
      bits[i] =
          gates_.make_ite(amount[stage], i + distance < width ? bits[i + distance] : fill, bits[i]);
    }
    distance *= 2;
  }
  if (op == Op::BvShl) std::ranges::reverse(bits);
  return make_ite(shifts_all_out, Bits(width, fill), bits);
}

}  // namespace rulesmith
