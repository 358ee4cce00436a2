#include "solver/term/derived.h"

#include <cassert>
#include <initializer_list>
#include <stdexcept>
#include <string>

#include <absl/container/flat_hash_map.h>

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

// The definitions of operators by other operators. The switch in `Definer::define` lists every
// operator, so the compiler asks for a decision about a new one.
//
// Term ids steer searches, so the order in which a definition makes its terms must not depend on
// the compiler. Operands are therefore passed in braces, which C++ evaluates from left to right.

namespace rulesmith {
namespace {

/// Builds the definition of one application.
class Definer {
 public:
  Definer(TermStore& terms, MakeTerm make) : terms_(terms), make_(make) {}

  TermId define(Operator head, Terms arguments);

  TermId divisible(TermId number, const Integer& divisor) {
    return equals(apply(Op::Mod, {number, terms_.constant(divisor)}), 0);
  }

 private:
  TermId apply(Operator head, std::initializer_list<TermId> operands) {
    return make_(head, Terms(operands));
  }
  uint32_t width_of(TermId bits) const { return terms_.sort(bits).width(); }
  /// The constant `value` in the sort of `term`, which is Int, Real or a bit-vector sort.
  TermId number_like(TermId term, const Integer& value) {
    return terms_.constant(Value::of_number(terms_.sort(term), value));
  }
  TermId bit(int value) { return terms_.constant(BitVector(1, value)); }
  /// `(op term value)`, where `value` becomes a constant of the sort of `term`.
  TermId with_number(Op op, TermId term, const Integer& value) {
    return apply(op, {term, number_like(term, value)});
  }
  TermId equals(TermId term, const Integer& value) { return with_number(Op::Equal, term, value); }
  TermId negation(TermId condition) { return apply(Op::Not, {condition}); }
  TermId zero_extend(TermId bits, uint32_t count) { return apply({Op::ZeroExtend, count}, {bits}); }
  /// The unsigned value of the least signed number that has the width of `bits`.
  Integer sign_bit_of(TermId bits) const { return Integer::power_of_two(width_of(bits) - 1); }

  TermId as_bit(TermId condition) {
    const TermId zero = bit(0);
    return apply(Op::Ite, {condition, bit(1), zero});
  }

  /// At a zero divisor, a total quotient is zero and a total remainder is the dividend.
  TermId total_division(Op division, TermId dividend, TermId divisor) {
    const TermId partial = apply(division, {dividend, divisor});
    const TermId at_zero = division == Op::Mod ? dividend : number_like(dividend, 0);
    return apply(Op::Ite, {equals(divisor, 0), at_zero, partial});
  }

  /// An operation overflows if it gives another result when it is done with `extra` more bits.
  TermId overflows(Op operation, Op extension, uint32_t extra, TermId a, TermId b) {
    const Operator widen(extension, extra);
    const TermId wide_b = apply(widen, {b});
    const TermId wide_a = apply(widen, {a});
    const TermId exact = apply(operation, {wide_a, wide_b});
    const TermId truncated = apply({Op::Extract, width_of(a) - 1, 0}, {exact});
    return apply(Op::Distinct, {exact, apply(widen, {truncated})});
  }

  /// Only the least signed number divided by -1 has no signed quotient.
  TermId division_overflows(TermId dividend, TermId divisor) {
    const TermId by_minus_one = equals(divisor, -1);
    return apply(Op::And, {equals(dividend, sign_bit_of(dividend)), by_minus_one});
  }

  /// With its sign bit flipped, a signed number is an unsigned one less half the range.
  TermId signed_value(TermId bits) {
    const TermId half_range = terms_.constant(sign_bit_of(bits));
    const TermId flipped = with_number(Op::BvXor, bits, sign_bit_of(bits));
    return apply(Op::Sub, {apply(Op::BvToNat, {flipped}), half_range});
  }

  /// Each bit starts as a field that holds its own count, and each round adds the fields in pairs.
  /// A field of n bits counts at most n, so no sum overflows, even in a short field at the top.
  TermId population_count(TermId bits) {
    const uint32_t width = width_of(bits);
    TermId counts = bits;
    for (uint32_t field = 1; field < width; field *= 2) {
      // The lower field of each pair: #x55, then #x33, then #x0f.
      Integer mask = BitVector::ones(field).as_unsigned();
      for (uint32_t done = 2 * field; done < width; done *= 2) mask = mask | (mask << done);

      const TermId lower = with_number(Op::BvAnd, counts, mask);
      const TermId upper = with_number(Op::BvAnd, with_number(Op::BvLshr, counts, field), mask);
      counts = apply(Op::BvAdd, {lower, upper});
    }
    return counts;
  }

  TermId concat(TermId high, TermId low) {
    const TermId shifted = with_number(Op::BvShl, zero_extend(high, width_of(low)), width_of(low));
    return apply(Op::BvOr, {shifted, zero_extend(low, width_of(high))});
  }

  /// An extraction that starts at bit 0 is primitive.
  TermId extract(TermId bits, uint32_t high, uint32_t low) {
    if (low == 0) return kNoTerm;
    return apply({Op::Extract, high - low, 0}, {with_number(Op::BvLshr, bits, low)});
  }

  TermId sign_extend(TermId bits, uint32_t count) {
    const TermId at_top = with_number(Op::BvShl, zero_extend(bits, count), count);
    return with_number(Op::BvAshr, at_top, count);
  }

  /// The factor has a one where each copy starts: three copies of four bits are a product with
  /// #x111.
  TermId repeat(TermId bits, uint32_t count) {
    const uint32_t width = width_of(bits);
    const Integer all_copies = BitVector::ones(width * count).as_unsigned();
    const Integer factor = all_copies.div(BitVector::ones(width).as_unsigned());
    return with_number(Op::BvMul, zero_extend(bits, width * (count - 1)), factor);
  }

  /// `count` is at most the width.
  TermId rotate_left(TermId bits, uint32_t count) {
    return apply(Op::BvOr, {with_number(Op::BvShl, bits, count),
                            with_number(Op::BvLshr, bits, width_of(bits) - count)});
  }

  /// A substring is empty if it starts out of range, so only a negative start is a case of its own.
  /// `text` may be a sequence too.
  TermId update(TermId text, TermId start, TermId patch) {
    const auto op = [&](Op own) {
      return terms_.sort(text).is_collection() ? on_sequences(own) : own;
    };
    const TermId zero = number_like(start, 0);
    const TermId length = apply(op(Op::StrLen), {text});
    const TermId room = apply(Op::Sub, {length, start});
    const TermId end = apply(Op::Add, {start, apply(op(Op::StrLen), {patch})});

    const TermId before = apply(op(Op::StrSubstr), {text, zero, start});
    const TermId middle = apply(op(Op::StrSubstr), {patch, zero, room});
    const TermId after = apply(op(Op::StrSubstr), {text, end, length});
    const TermId patched = apply(op(Op::StrConcat), {before, middle, after});
    return apply(Op::Ite, {apply(Op::Lt, {start, zero}), text, patched});
  }

  TermStore& terms_;
  MakeTerm make_;
};

// NOLINTNEXTLINE(readability-function-size): this is a table, with one row for each operator.
TermId Definer::define(Operator head, Terms arguments) {
  // With one argument, `a` and `b` are the same term.
  const TermId a = arguments.front();
  const TermId b = arguments.back();
  const uint32_t width = width_of(a);
  const auto [first_index, second_index] = head.indices;

  switch (head.op) {
    // Connectives and comparisons
    case Op::Implies: return apply(Op::Or, {negation(a), b});
    case Op::Equal:
      if (terms_.sort(a) != Sort::boolean()) return kNoTerm;
      return negation(apply(Op::Xor, {a, b}));
    case Op::Distinct: return negation(apply(Op::Equal, {a, b}));
    case Op::Gt: return apply(Op::Lt, {b, a});
    case Op::Le: return negation(apply(Op::Lt, {b, a}));
    case Op::Ge: return negation(apply(Op::Lt, {a, b}));
    case Op::BvUgt: return apply(Op::BvUlt, {b, a});
    case Op::BvUle: return negation(apply(Op::BvUlt, {b, a}));
    case Op::BvUge: return negation(apply(Op::BvUlt, {a, b}));
    case Op::BvSgt: return apply(Op::BvSlt, {b, a});
    case Op::BvSle: return negation(apply(Op::BvSlt, {b, a}));
    case Op::BvSge: return negation(apply(Op::BvSlt, {a, b}));
    case Op::StrLe: return negation(apply(Op::StrLt, {b, a}));

    // Numbers and strings
    case Op::Divisible: return divisible(a, first_index);
    case Op::DivideTotal: return total_division(Op::Divide, a, b);
    case Op::DivTotal: return total_division(Op::Div, a, b);
    case Op::ModTotal: return total_division(Op::Mod, a, b);
    case Op::StrAt: return apply(Op::StrSubstr, {a, b, number_like(b, 1)});
    case Op::StrUpdate:
    case Op::SeqUpdate: return update(arguments[0], arguments[1], arguments[2]);

    // Sets
    case Op::SetInsert: return apply(Op::SetUnion, {apply(Op::SetSingleton, {a}), b});
    case Op::SetSubset: return apply(Op::SetIsEmpty, {apply(Op::SetMinus, {a, b})});
    case Op::SetIsEmpty:
      return apply(Op::Equal, {a, terms_.element(Element::Empty, terms_.sort(a))});
    case Op::SetIsSingleton:
      return apply(Op::Equal, {a, apply(Op::SetSingleton, {apply(Op::SetChoose, {a})})});

    // Bit-vectors of SMT-LIB 2.6
    case Op::BvNand: return apply(Op::BvNot, {apply(Op::BvAnd, {a, b})});
    case Op::BvNor: return apply(Op::BvNot, {apply(Op::BvOr, {a, b})});
    case Op::BvXnor: return apply(Op::BvNot, {apply(Op::BvXor, {a, b})});
    case Op::BvComp: return apply(Op::Ite, {apply(Op::Equal, {a, b}), bit(1), bit(0)});
    case Op::Concat: return concat(a, b);
    case Op::Extract: return extract(a, first_index, second_index);
    case Op::SignExtend: return sign_extend(a, first_index);
    case Op::Repeat: return repeat(a, first_index);
    case Op::RotateLeft: return rotate_left(a, first_index % width);
    case Op::RotateRight: return rotate_left(a, width - first_index % width);

    // Bit-vectors beyond SMT-LIB 2.6
    case Op::BvIte: return apply(Op::Ite, {equals(a, 1), arguments[1], arguments[2]});
    case Op::BvRedAnd: return as_bit(equals(a, -1));
    case Op::BvRedOr: return as_bit(negation(equals(a, 0)));
    case Op::BvPopcount: return population_count(a);
    case Op::BvNegO: return equals(a, sign_bit_of(a));
    case Op::BvUaddO: return apply(Op::BvUlt, {apply(Op::BvNot, {a}), b});
    case Op::BvSaddO: return overflows(Op::BvAdd, Op::SignExtend, 1, a, b);
    case Op::BvUsubO: return apply(Op::BvUlt, {a, b});
    case Op::BvSsubO: return overflows(Op::BvSub, Op::SignExtend, 1, a, b);
    case Op::BvUmulO: return overflows(Op::BvMul, Op::ZeroExtend, width, a, b);
    case Op::BvSmulO: return overflows(Op::BvMul, Op::SignExtend, width, a, b);
    case Op::BvSdivO: return division_overflows(a, b);
    case Op::SbvToInt: return signed_value(a);

    // Floats
    case Op::FpSub: return apply(Op::FpAdd, {a, arguments[1], apply(Op::FpNeg, {b})});
    case Op::FpGt: return apply(Op::FpLt, {b, a});
    case Op::FpGeq: return apply(Op::FpLeq, {b, a});
    case Op::FpExponentBits: return terms_.constant(Integer(terms_.sort(a).format().exponent_bits));
    case Op::FpPrecision: return terms_.constant(Integer(terms_.sort(a).format().precision));

    // The primitive operators. The solver must know each of these by itself.
    // clang-format off
    case Op::Constant: case Op::Variable: case Op::Call: case Op::Foreign:
    case Op::Not: case Op::And: case Op::Or: case Op::Xor: case Op::Ite:
    case Op::Neg: case Op::Sub: case Op::Add: case Op::Mul: case Op::Divide: case Op::Div:
    case Op::Mod: case Op::Abs: case Op::Lt: case Op::ToReal: case Op::ToInt: case Op::IsInt:
    case Op::Pow2: case Op::Log2: case Op::IsPow2:
    case Op::ZeroExtend: case Op::BvNot: case Op::BvNeg: case Op::BvAnd: case Op::BvOr:
    case Op::BvXor: case Op::BvAdd: case Op::BvSub: case Op::BvMul: case Op::BvUdiv:
    case Op::BvUrem: case Op::BvSdiv: case Op::BvSrem: case Op::BvSmod: case Op::BvShl:
    case Op::BvLshr: case Op::BvAshr: case Op::BvUlt: case Op::BvSlt: case Op::BvToNat:
    case Op::IntToBv:
    case Op::StrConcat: case Op::StrLen: case Op::StrLt: case Op::StrSubstr: case Op::StrPrefixOf:
    case Op::StrSuffixOf: case Op::StrContains: case Op::StrIndexOf: case Op::StrReplace:
    case Op::StrReplaceAll: case Op::StrReplaceRe: case Op::StrReplaceReAll: case Op::StrIsDigit:
    case Op::StrToCode: case Op::StrFromCode: case Op::StrToInt: case Op::StrFromInt:
    case Op::StrInRe: case Op::StrRev: case Op::StrToLower: case Op::StrToUpper:
    case Op::StrIndexOfRe:
    case Op::StrToRe: case Op::ReNone: case Op::ReAll: case Op::ReAllChar: case Op::ReConcat:
    case Op::ReUnion: case Op::ReInter: case Op::ReDiff: case Op::ReStar: case Op::RePlus:
    case Op::ReOpt: case Op::ReComp: case Op::ReRange: case Op::RePower: case Op::ReLoop:
    case Op::Select: case Op::Store: case Op::ConstArray:
    case Op::FpFromFields: case Op::FpAbs: case Op::FpNeg: case Op::FpAdd: case Op::FpMul:
    case Op::FpDiv: case Op::FpFma: case Op::FpSqrt: case Op::FpRem: case Op::FpRoundToIntegral:
    case Op::FpMin: case Op::FpMax: case Op::FpLeq: case Op::FpLt: case Op::FpEq:
    case Op::FpIsNormal: case Op::FpIsSubnormal: case Op::FpIsZero: case Op::FpIsInfinite:
    case Op::FpIsNaN: case Op::FpIsNegative: case Op::FpIsPositive: case Op::FpFromBits:
    case Op::ToFp: case Op::ToFpUnsigned: case Op::FpToUbv: case Op::FpToSbv: case Op::FpToReal:
    case Op::Construct: case Op::Selector: case Op::Tester:
    case Op::SeqUnit: case Op::SeqNth: case Op::SeqConcat: case Op::SeqLen: case Op::SeqAt:
    case Op::SeqExtract: case Op::SeqPrefixOf: case Op::SeqSuffixOf: case Op::SeqContains:
    case Op::SeqIndexOf: case Op::SeqReplace: case Op::SeqReplaceAll: case Op::SeqRev:
    case Op::SetSingleton: case Op::SetMember: case Op::SetUnion: case Op::SetInter:
    case Op::SetMinus: case Op::SetCard: case Op::SetChoose:
    case Op::Forall: case Op::Exists: case Op::Pattern:
      // clang-format on
      break;
  }
  if (info(head.op).theory == Theory::Derived) {
    throw std::logic_error("the derived operator '" + std::string(info(head.op).name()) +
                           "' is listed as primitive");
  }
  return kNoTerm;
}

/// Applies `head`, or its definition if it is of Theory::Derived. A definition may itself use
/// derived operators.
TermId make_standard(TermStore& terms, Operator head, Terms arguments) {
  if (info(head.op).theory != Theory::Derived) return terms.make(head, arguments);
  const auto make = [&](Operator inner, Terms operands) {
    return make_standard(terms, inner, operands);
  };
  return define_derived(terms, head, arguments, make);
}

}  // namespace

TermId define_derived(TermStore& terms, Operator head, Terms arguments, MakeTerm make) {
  if (arguments.empty()) return kNoTerm;
  if (arguments.size() > 2 && info(head.op).arity != Arity::Fixed) {
    return split_into_binary(head.op, arguments, make);
  }
  return Definer(terms, make).define(head, arguments);
}

TermId define_divisible(TermStore& terms, TermId number, const Integer& divisor, MakeTerm make) {
  assert(divisor.sign() > 0);
  return Definer(terms, make).divisible(number, divisor);
}

TermId to_standard(TermStore& terms, TermId term) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, term, images, [&](TermId part, Terms arguments) {
    const Operator head = terms.head(part);
    const TermId body = unfold_call(terms, head, arguments);
    if (body != kNoTerm) return to_standard(terms, body);
    return arguments.empty() ? part : make_standard(terms, head, arguments);
  });
}

}  // namespace rulesmith
