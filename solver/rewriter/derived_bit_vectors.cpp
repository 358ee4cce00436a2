// The bit-vector operators beyond SMT-LIB 2.6, in terms of those within it.

#include "solver/rewriter/normaliser.h"

namespace rulesmith::normal_form {

TermId derived_bit_vectors(Normaliser& normaliser, Op op, Terms arguments) {
  TermStore& terms = normaliser.terms();
  const TermId a = arguments.front();
  const TermId b = arguments.back();
  const Sort sort = terms.sort(a);
  const uint32_t width = sort.width();
  const auto is = [&](TermId bits, const Integer& number) {
    return normaliser.make(Op::Equal, {bits, normaliser.number(sort, number)});
  };
  const auto as_bit = [&](TermId condition) {
    return normaliser.make(
        Op::Ite, {condition, terms.constant(BitVector(1, 1)), terms.constant(BitVector(1, 0))});
  };
  // An operation overflows if it gives another result with `extra` more bits.
  const auto overflows = [&](Op operation, Op extension, uint32_t extra) {
    const auto widen = [&](TermId bits) { return normaliser.make({extension, extra}, {bits}); };
    const TermId exact = normaliser.make(operation, {widen(a), widen(b)});
    return normaliser.make(Op::Distinct,
                           {exact, widen(normaliser.make({Op::Extract, width - 1, 0}, {exact}))});
  };
  const Integer least_signed = Integer::power_of_two(width - 1);
  switch (op) {
    case Op::BvIte: return normaliser.make(Op::Ite, {is(a, 1), arguments[1], b});
    case Op::BvRedAnd: return as_bit(is(a, -1));
    case Op::BvRedOr: return as_bit(normaliser.negation(is(a, 0)));
    case Op::BvNegO: return is(a, least_signed);
    case Op::BvUaddO: return normaliser.make(Op::BvUlt, {normaliser.make(Op::BvNot, {a}), b});
    case Op::BvSaddO: return overflows(Op::BvAdd, Op::SignExtend, 1);
    case Op::BvUsubO: return normaliser.make(Op::BvUlt, arguments);
    case Op::BvSsubO: return overflows(Op::BvSub, Op::SignExtend, 1);
    case Op::BvUmulO: return overflows(Op::BvMul, Op::ZeroExtend, width);
    case Op::BvSmulO: return overflows(Op::BvMul, Op::SignExtend, width);
    case Op::BvSdivO: return normaliser.make(Op::And, {is(a, least_signed), is(b, -1)});
    default: {
      // With its sign bit flipped, a signed number is an unsigned one less half the range.
      const TermId flipped = normaliser.make(Op::BvXor, {a, normaliser.number(sort, least_signed)});
      return normaliser.make(
          Op::Sub, {normaliser.make(Op::BvToNat, {flipped}), terms.constant(least_signed)});
    }
  }
}

}  // namespace rulesmith::normal_form
