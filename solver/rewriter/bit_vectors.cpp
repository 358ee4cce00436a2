#include "solver/rewriter/linear_form.h"
#include "solver/rewriter/normaliser.h"

namespace rulesmith::normal_form {
namespace {

TermId shift(Normaliser& normaliser, Op op, TermId bits, TermId amount) {
  TermStore& terms = normaliser.terms();
  const Sort sort = terms.sort(bits);
  if (normaliser.is(amount, Element::Zero) || normaliser.is(bits, Element::Zero)) return bits;
  if (op == Op::BvAshr) {
    if (normaliser.is(bits, Element::Ones)) return bits;
  } else if (terms.is_constant(amount) && terms.value(amount).number() >= sort.width()) {
    return normaliser.number(sort, 0);
  }
  return terms.make(op, {bits, amount});
}

TermId division(Normaliser& normaliser, Op op, TermId dividend, TermId divisor) {
  const Sort sort = normaliser.terms().sort(dividend);
  const bool quotient = op == Op::BvUdiv || op == Op::BvSdiv;
  if (normaliser.is_number(divisor, 1)) return quotient ? dividend : normaliser.number(sort, 0);
  if (normaliser.is(divisor, Element::Zero) && op != Op::BvSdiv) {
    return quotient ? normaliser.number(sort, -1) : dividend;
  }
  if (!quotient && (dividend == divisor || normaliser.is(dividend, Element::Zero))) {
    return normaliser.number(sort, 0);
  }
  return normaliser.terms().make(op, {dividend, divisor});
}

TermId less(Normaliser& normaliser, Op op, TermId a, TermId b) {
  const bool at_extreme =
      op == Op::BvUlt && (normaliser.is(a, Element::Ones) || normaliser.is(b, Element::Zero));
  return a == b || at_extreme ? normaliser.boolean(false) : normaliser.terms().make(op, {a, b});
}

TermId extract(Normaliser& normaliser, uint32_t high, uint32_t low, TermId bits) {
  TermStore& terms = normaliser.terms();
  if (high - low + 1 == terms.sort(bits).width()) return bits;
  if (terms.op(bits) != Op::Extract) return terms.make({Op::Extract, high, low}, {bits});
  const uint32_t offset = terms.head(bits).indices[1];
  return terms.make({Op::Extract, high + offset, low + offset}, terms.arguments(bits));
}

TermId rotate_left(Normaliser& normaliser, uint32_t count, TermId bits) {
  TermStore& terms = normaliser.terms();
  if (terms.op(bits) == Op::RotateLeft) {
    count += terms.head(bits).indices[0];
    bits = terms.argument(bits, 0);
  }
  count %= terms.sort(bits).width();
  return count == 0 ? bits : terms.make({Op::RotateLeft, count}, {bits});
}

}  // namespace

TermId bit_vectors(Normaliser& normaliser, Operator head, Terms arguments) {
  TermStore& terms = normaliser.terms();
  const TermId a = arguments.front();
  const TermId b = arguments.back();
  const auto [first, second] = head.indices;
  const uint32_t width = terms.sort(a).width();
  const auto complement_of = [&](Op op) {
    return normaliser.make(Op::BvNot, {normaliser.make(op, arguments)});
  };
  switch (head.op) {
    case Op::BvNeg:
    case Op::BvAdd:
    case Op::BvSub:
    case Op::BvMul: return LinearForm::normalise(normaliser, head.op, arguments);
    case Op::Concat:
    case Op::BvAnd:
    case Op::BvOr:
    case Op::BvXor: return associative(normaliser, head.op, arguments);
    case Op::BvNand: return complement_of(Op::BvAnd);
    case Op::BvNor: return complement_of(Op::BvOr);
    case Op::BvXnor: return complement_of(Op::BvXor);
    case Op::BvNot:
      return terms.op(a) == Op::BvNot ? terms.argument(a, 0) : terms.make(head, arguments);
    case Op::BvComp:
      return normaliser.make(
          Op::Ite, {normaliser.make(Op::Equal, arguments), terms.constant(BitVector(1, 1)),
                    terms.constant(BitVector(1, 0))});
    case Op::BvShl:
    case Op::BvLshr:
    case Op::BvAshr: return shift(normaliser, head.op, a, b);
    case Op::BvUdiv:
    case Op::BvUrem:
    case Op::BvSdiv:
    case Op::BvSrem:
    case Op::BvSmod: return division(normaliser, head.op, a, b);
    case Op::BvUlt: return less(normaliser, Op::BvUlt, a, b);
    case Op::BvUgt: return less(normaliser, Op::BvUlt, b, a);
    case Op::BvUle: return normaliser.negation(less(normaliser, Op::BvUlt, b, a));
    case Op::BvUge: return normaliser.negation(less(normaliser, Op::BvUlt, a, b));
    case Op::BvSlt: return less(normaliser, Op::BvSlt, a, b);
    case Op::BvSgt: return less(normaliser, Op::BvSlt, b, a);
    case Op::BvSle: return normaliser.negation(less(normaliser, Op::BvSlt, b, a));
    case Op::BvSge: return normaliser.negation(less(normaliser, Op::BvSlt, a, b));
    case Op::Extract: return extract(normaliser, first, second, a);
    case Op::RotateLeft: return rotate_left(normaliser, first, a);
    case Op::RotateRight: return rotate_left(normaliser, width - first % width, a);
    case Op::Repeat: return first == 1 ? a : terms.make(head, arguments);
    case Op::SignExtend: return first == 0 ? a : terms.make(head, arguments);
    case Op::ZeroExtend:
      return first == 0 ? a : normaliser.make(Op::Concat, {terms.constant(BitVector(first, 0)), a});
    default: return terms.make(head, arguments);
  }
}

}  // namespace rulesmith::normal_form
