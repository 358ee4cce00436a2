#include "solver/eval/meanings.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdlib>
#include <functional>

#include <fmt/core.h>

#include "solver/eval/bitwise.h"
#include "solver/eval/regex_matching.h"
#include "solver/term/datatype.h"

// What each operator means, as SMT-LIB defines it. The rewriter, the solver and the enumerator's
// kernels are all tested against this table. It is one switch that lists every operator, so the
// compiler reports an operator that has no meaning.

namespace rulesmith::meaning {
namespace {

/// Different regular expressions are equal if they accept the same words.
bool are_equal(const Value& a, const Value& b) {
  return a.kind() == SortKind::RegLan ? same_language(a.regex(), b.regex()) : a == b;
}

/// Applies `function` to two Ints or to two Reals.
template <class Function>
Value on_numbers(Values arguments, const Function& function) {
  const Value& a = arguments.front();
  const Value& b = arguments.back();
  if (a.kind() == SortKind::Int) return function(a.integer(), b.integer());
  return function(a.real(), b.real());
}

Value negated(const Value& number) {
  if (number.kind() == SortKind::Int) return -number.integer();
  return -number.real();
}

Value magnitude(const Value& number) {
  if (number.kind() == SortKind::Int) return number.integer().abs();
  return number.real().abs();
}

BitVector one_bit(bool is_set) { return {1, is_set ? 1 : 0}; }

Integer count_set_bits(const BitVector& bits) {
  int64_t count = 0;
  for (uint32_t index = 0; index < bits.width(); ++index) {
    if (bits.as_unsigned().bit(index)) ++count;
  }
  return count;
}

/// `specified` if there is such a result, and otherwise the open one.
Value or_open(std::optional<Value> specified, Operator head, Values arguments, Sort result,
              const OpenResults& open_results) {
  if (specified) return std::move(*specified);
  const bool divides = info(head.op).is(kOpenAtZero);
  if (!open_results) {
    if (divides) throw Unevaluable("division by zero has no value");
    if (head.op == Op::Selector)
      throw Unevaluable("a selector of another constructor has no value");
    throw Unevaluable(fmt::format("'{}' has no value here", info(head.op).name()));
  }

  Value chosen = open_results(head, divides ? arguments.first(1) : arguments, result);
  if (!is_extremum(head.op)) return chosen;
  return Float::zero(result.format(), chosen.floating().is_negative());
}

/// A selector's result is open on a value that another constructor has made.
Value field_of(Operator selector, Values arguments, const OpenResults& open_results) {
  const DatatypeMember member = DatatypeMember::of(selector);
  const Compound& whole = arguments[0].compound();
  if (whole.constructor() == member.constructor) return whole.parts()[member.field];
  return or_open({}, selector, arguments, member.declared().fields[member.field].sort,
                 open_results);
}

/// The model chooses the element, and any value for the empty set.
Value chosen_element(Values arguments, const OpenResults& open_results) {
  const Compound& set = arguments[0].compound();
  if (set.parts().size() == 1) return set.parts().front();
  Value chosen = or_open({}, Op::SetChoose, arguments, set.sort().element(), open_results);
  return set.parts().empty() || set.contains(chosen) ? chosen : set.parts().front();
}

}  // namespace

// NOLINTNEXTLINE(readability-function-size): this is a table, with one row for each operator.
Value of(Operator head, Values arguments, const OpenResults& open_results) {
  // The argument at position `i`, as a value of each sort.
  const auto truth = [&](size_t i) { return arguments[i].boolean(); };
  const auto integer = [&](size_t i) -> const Integer& { return arguments[i].integer(); };
  const auto bits = [&](size_t i) -> const BitVector& { return arguments[i].bits(); };
  const auto as_unsigned = [&](size_t i) -> const Integer& { return bits(i).as_unsigned(); };
  const auto as_signed = [&](size_t i) { return bits(i).as_signed(); };
  const auto text = [&](size_t i) -> const String& { return arguments[i].string(); };
  const auto regex = [&](size_t i) -> const Regex& { return arguments[i].regex(); };
  const auto floating = [&](size_t i) -> const Float& { return arguments[i].floating(); };
  const auto whole = [&](size_t i) -> const Compound& { return arguments[i].compound(); };
  const auto mode = [&] { return arguments[0].mode(); };

  // The width of the first argument, and a number truncated to that width.
  const auto width = [&] { return bits(0).width(); };
  const auto truncated = [&](const Integer& exact) {
    assert(arguments.back().bits().width() == width());
    return BitVector(width(), exact);
  };
  const auto [first_index, second_index] = head.indices;
  const FloatFormat format{first_index, second_index};
  const auto partial = [&](std::optional<Value> specified, Sort result) {
    return or_open(std::move(specified), head, arguments, result, open_results);
  };

  switch (head.op) {
    case Op::Constant:
    case Op::Variable:
    case Op::Call:
    case Op::Foreign: throw Unevaluable("a term of another program cannot be evaluated");
    case Op::Forall:
    case Op::Exists:
    case Op::Pattern: throw Unevaluable("a quantifier cannot be evaluated");

    // Core
    case Op::Not: return !truth(0);
    case Op::Implies: return !truth(0) || truth(1);
    case Op::And: return truth(0) && truth(1);
    case Op::Or: return truth(0) || truth(1);
    case Op::Xor: return truth(0) != truth(1);
    case Op::Equal: return are_equal(arguments[0], arguments[1]);
    case Op::Distinct: return !are_equal(arguments[0], arguments[1]);
    case Op::Ite: return arguments[truth(0) ? 1 : 2];

    // Ints and Reals
    case Op::Neg: return negated(arguments[0]);
    case Op::Abs: return magnitude(arguments[0]);
    case Op::Add: return on_numbers(arguments, std::plus());
    case Op::Sub: return on_numbers(arguments, std::minus());
    case Op::Mul: return on_numbers(arguments, std::multiplies());
    case Op::Le: return on_numbers(arguments, std::less_equal());
    case Op::Lt: return on_numbers(arguments, std::less());
    case Op::Ge: return on_numbers(arguments, std::greater_equal());
    case Op::Gt: return on_numbers(arguments, std::greater());
    case Op::Divide:
    case Op::Div:
    case Op::Mod:
      return partial(division(head.op, arguments[0], arguments[1]), arguments[0].sort());
    case Op::DivideTotal: return total_division(Op::Divide, arguments[0], arguments[1]);
    case Op::DivTotal: return total_division(Op::Div, arguments[0], arguments[1]);
    case Op::ModTotal: return total_division(Op::Mod, arguments[0], arguments[1]);
    case Op::ToReal: return Rational(integer(0));
    case Op::ToInt: return arguments[0].real().floor();
    case Op::IsInt: return arguments[0].real().is_integer();
    case Op::Divisible: return integer(0).mod(first_index).is_zero();
    case Op::Pow2: return two_to_the(integer(0));
    case Op::Log2: return binary_logarithm(integer(0));
    case Op::IsPow2: return is_power_of_two(integer(0));

    // Bit-vectors of SMT-LIB 2.6
    case Op::Concat: return concat(bits(0), bits(1));
    case Op::Extract:
      return BitVector(first_index - second_index + 1, as_unsigned(0) >> second_index);
    case Op::Repeat: return repeat(bits(0), first_index);
    case Op::ZeroExtend: return BitVector(width() + first_index, as_unsigned(0));
    case Op::SignExtend: return BitVector(width() + first_index, as_signed(0));
    case Op::RotateLeft: return rotate_left(bits(0), first_index);
    case Op::RotateRight: return rotate_right(bits(0), first_index);
    case Op::BvNot: return truncated(~as_unsigned(0));
    case Op::BvAnd:
    case Op::BvOr:
    case Op::BvXor:
    case Op::BvNand:
    case Op::BvNor:
    case Op::BvXnor: return truncated(*combine_bits(head.op, as_unsigned(0), as_unsigned(1)));
    case Op::BvComp: return one_bit(bits(0) == bits(1));
    case Op::BvNeg: return truncated(-as_unsigned(0));
    case Op::BvAdd: return truncated(as_unsigned(0) + as_unsigned(1));
    case Op::BvSub: return truncated(as_unsigned(0) - as_unsigned(1));
    case Op::BvMul: return truncated(as_unsigned(0) * as_unsigned(1));
    case Op::BvUdiv: return truncated(unsigned_quotient(bits(0), bits(1)));
    case Op::BvUrem: return truncated(unsigned_remainder(bits(0), bits(1)));
    case Op::BvSdiv: return truncated(signed_quotient(bits(0), bits(1)));
    case Op::BvSrem: return truncated(signed_remainder(bits(0), bits(1)));
    case Op::BvSmod: return truncated(signed_modulus(bits(0), bits(1)));
    case Op::BvShl: return truncated(as_unsigned(0) << shift_amount(bits(1)));
    case Op::BvLshr: return truncated(as_unsigned(0) >> shift_amount(bits(1)));
    case Op::BvAshr: return truncated(as_signed(0) >> shift_amount(bits(1)));
    case Op::BvUlt: return as_unsigned(0) < as_unsigned(1);
    case Op::BvUle: return as_unsigned(0) <= as_unsigned(1);
    case Op::BvUgt: return as_unsigned(0) > as_unsigned(1);
    case Op::BvUge: return as_unsigned(0) >= as_unsigned(1);
    case Op::BvSlt: return as_signed(0) < as_signed(1);
    case Op::BvSle: return as_signed(0) <= as_signed(1);
    case Op::BvSgt: return as_signed(0) > as_signed(1);
    case Op::BvSge: return as_signed(0) >= as_signed(1);
    case Op::BvToNat: return as_unsigned(0);
    case Op::IntToBv: return BitVector(first_index, integer(0));

    // Bit-vectors beyond SMT-LIB 2.6
    case Op::BvIte: return arguments[bits(0).is_zero() ? 2 : 1];
    case Op::BvRedAnd: return one_bit(bits(0).is_ones());
    case Op::BvRedOr: return one_bit(!bits(0).is_zero());
    case Op::BvPopcount: return truncated(count_set_bits(bits(0)));
    case Op::BvNegO: return !fits_signed(-as_signed(0), width());
    case Op::BvUaddO: return !fits_unsigned(as_unsigned(0) + as_unsigned(1), width());
    case Op::BvSaddO: return !fits_signed(as_signed(0) + as_signed(1), width());
    case Op::BvUsubO: return !fits_unsigned(as_unsigned(0) - as_unsigned(1), width());
    case Op::BvSsubO: return !fits_signed(as_signed(0) - as_signed(1), width());
    case Op::BvUmulO: return !fits_unsigned(as_unsigned(0) * as_unsigned(1), width());
    case Op::BvSmulO: return !fits_signed(as_signed(0) * as_signed(1), width());
    case Op::BvSdivO: return bits(1).is_ones() && !fits_signed(-as_signed(0), width());
    case Op::SbvToInt: return as_signed(0);

    // Strings
    case Op::StrConcat: return text(0) + text(1);
    case Op::StrLen: return length(text(0));
    case Op::StrLt: return text(0) < text(1);
    case Op::StrLe: return text(0) <= text(1);
    case Op::StrAt: return substring(text(0), integer(1), 1);
    case Op::StrSubstr: return substring(text(0), integer(1), integer(2));
    case Op::StrPrefixOf: return text(1).starts_with(text(0));
    case Op::StrSuffixOf: return text(1).ends_with(text(0));
    case Op::StrContains: return contains(text(0), text(1));
    case Op::StrIndexOf: return index_of(text(0), text(1), integer(2));
    case Op::StrReplace: return replace_word(text(0), text(1), text(2), Occurrences::First);
    case Op::StrReplaceAll: return replace_word(text(0), text(1), text(2), Occurrences::All);
    case Op::StrReplaceRe: return replace_regex(text(0), regex(1), text(2), Occurrences::First);
    case Op::StrReplaceReAll: return replace_regex(text(0), regex(1), text(2), Occurrences::All);
    case Op::StrIsDigit: return is_one_digit(text(0));
    case Op::StrToCode: return to_code(text(0));
    case Op::StrFromCode: return from_code(integer(0));
    case Op::StrToInt: return to_int(text(0));
    case Op::StrFromInt: return from_int(integer(0));
    case Op::StrInRe: return accepts(regex(1), text(0));
    case Op::StrRev: return String(text(0).rbegin(), text(0).rend());
    case Op::StrToLower: return with_case_shifted(text(0), 'A', 'a');
    case Op::StrToUpper: return with_case_shifted(text(0), 'a', 'A');
    case Op::StrUpdate: return updated(text(0), integer(1), text(2));
    case Op::StrIndexOfRe: return index_of_match(text(0), regex(1), integer(2));

    // Regular expressions
    case Op::StrToRe: return Regex::word(text(0));
    case Op::ReNone: return Regex::none();
    case Op::ReAll: return Regex::all();
    case Op::ReAllChar: return Regex::range(0, kMaxCodePoint);
    case Op::ReConcat: return Regex::concat(regex(0), regex(1));
    case Op::ReUnion: return Regex::either(std::array{regex(0), regex(1)});
    case Op::ReInter: return Regex::both(std::array{regex(0), regex(1)});
    case Op::ReDiff: return Regex::both(std::array{regex(0), Regex::complement(regex(1))});
    case Op::ReStar: return Regex::loop(regex(0), 0, Regex::kUnbounded);
    case Op::RePlus: return Regex::loop(regex(0), 1, Regex::kUnbounded);
    case Op::ReOpt: return Regex::loop(regex(0), 0, 1);
    case Op::ReComp: return Regex::complement(regex(0));
    case Op::ReRange: return range(text(0), text(1));
    case Op::RePower: return Regex::loop(regex(0), first_index, first_index);
    case Op::ReLoop: return Regex::loop(regex(0), first_index, second_index);

    // Arrays
    case Op::Select: return arguments[0].array().select(arguments[1]);
    case Op::Store: return arguments[0].array().store(arguments[1], arguments[2]);
    case Op::ConstArray: return ArrayValue(Sort::from_code(first_index), arguments[0], {});

    // Datatypes
    case Op::Construct:
      return Compound::constructed(DatatypeMember::of(head).datatype,
                                   DatatypeMember::of(head).constructor,
                                   {arguments.begin(), arguments.end()});
    case Op::Selector: return field_of(head, arguments, open_results);
    case Op::Tester: return whole(0).constructor() == DatatypeMember::of(head).constructor;

    // Sequences and sets
    case Op::SeqUnit:
      return Compound::collection(Sort::sequence(arguments[0].sort()), {arguments[0]});
    case Op::SetSingleton:
      return Compound::collection(Sort::set(arguments[0].sort()), {arguments[0]});
    case Op::SeqConcat:
    case Op::SetUnion: return joined(whole(0), whole(1).parts());
    case Op::SeqLen:
    case Op::SetCard: return count(whole(0));
    case Op::SeqNth: return partial(nth(whole(0), integer(1)), whole(0).sort().element());
    case Op::SeqAt:
    case Op::SeqExtract:
    case Op::SeqPrefixOf:
    case Op::SeqSuffixOf:
    case Op::SeqContains:
    case Op::SeqIndexOf:
    case Op::SeqReplace:
    case Op::SeqReplaceAll:
    case Op::SeqRev:
    case Op::SeqUpdate: return as_on_strings(head.op, arguments);
    case Op::SetMember: return whole(1).contains(arguments[0]);
    case Op::SetInter: return filtered(whole(0), whole(1), true);
    case Op::SetMinus: return filtered(whole(0), whole(1), false);
    case Op::SetChoose: return chosen_element(arguments, open_results);
    case Op::SetInsert: return joined(whole(1), arguments.first(1));
    case Op::SetSubset: return std::ranges::includes(whole(1).parts(), whole(0).parts());
    case Op::SetIsEmpty: return whole(0).parts().empty();
    case Op::SetIsSingleton: return whole(0).parts().size() == 1;

    // Floats
    case Op::FpAbs: return floating(0).with_sign(false);
    case Op::FpNeg: return -floating(0);
    case Op::FpAdd:
    case Op::FpSub:
    case Op::FpMul:
    case Op::FpDiv:
    case Op::FpFma:
    case Op::FpSqrt: return float_arithmetic(head.op, mode(), arguments.subspan(1));
    // A remainder is exact, so any mode will do.
    case Op::FpRem: return float_arithmetic(head.op, RoundingMode::NearestEven, arguments);
    case Op::FpRoundToIntegral: return round_to_integral(mode(), floating(1));
    case Op::FpMin:
    case Op::FpMax:
      return partial(extremum(head.op, floating(0), floating(1)), arguments[0].sort());
    case Op::FpLeq: return std::is_lteq(compare_floats(floating(0), floating(1)));
    case Op::FpLt: return std::is_lt(compare_floats(floating(0), floating(1)));
    case Op::FpGeq: return std::is_gteq(compare_floats(floating(0), floating(1)));
    case Op::FpGt: return std::is_gt(compare_floats(floating(0), floating(1)));
    case Op::FpEq: return std::is_eq(compare_floats(floating(0), floating(1)));
    case Op::FpIsNormal: return floating(0).is_normal();
    case Op::FpIsSubnormal: return floating(0).is_subnormal();
    case Op::FpIsZero: return floating(0).is_zero();
    case Op::FpIsInfinite: return floating(0).is_infinite();
    case Op::FpIsNaN: return floating(0).is_nan();
    case Op::FpIsNegative: return floating(0).is_negative();
    case Op::FpIsPositive: return !floating(0).is_negative() && !floating(0).is_nan();
    case Op::FpFromFields: return from_fields(bits(0), bits(1), bits(2));
    case Op::FpFromBits: return Float(format, as_unsigned(0));
    case Op::ToFp: return to_float(format, mode(), arguments[1]);
    case Op::ToFpUnsigned: return Float::rounded(format, mode(), as_unsigned(1));
    case Op::FpToUbv:
    case Op::FpToSbv:
      return partial(float_to_bits(head, mode(), floating(1)), Sort::bit_vector(first_index));
    case Op::FpToReal: return partial(float_to_real(floating(0)), Sort::real());
    case Op::FpExponentBits: return Integer(floating(0).format().exponent_bits);
    case Op::FpPrecision: return Integer(floating(0).format().precision);
  }
  std::abort();
}

}  // namespace rulesmith::meaning
