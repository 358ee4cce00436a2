#include "solver/term/derived.h"

#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {

TermId define_derived(TermStore& terms, Op op, Terms arguments, MakeTerm make) {
  const TermId a = arguments.front();
  const TermId b = arguments.back();
  const Sort sort = terms.sort(a);
  const uint32_t width = sort.width();
  const auto apply = [&](Operator head, auto... operands) {
    return make(head, std::array{operands...});
  };
  const auto number = [&](const Integer& value) {
    return terms.constant(Value::of_number(sort, value));
  };
  const auto is = [&](TermId term, const Integer& value) {
    return apply(Op::Equal, term, number(value));
  };
  const auto as_bit = [&](TermId condition) {
    return apply(Op::Ite, condition, terms.constant(BitVector(1, 1)),
                 terms.constant(BitVector(1, 0)));
  };
  // An operation overflows if it gives another result with `extra` more bits.
  const auto overflows = [&](Op operation, Op extension, uint32_t extra) {
    const auto widen = [&](TermId bits) { return apply({extension, extra}, bits); };
    const TermId exact = apply(operation, widen(a), widen(b));
    return apply(Op::Distinct, exact, widen(apply({Op::Extract, width - 1, 0}, exact)));
  };
  const Integer least_signed = Integer::power_of_two(width) >> 1;
  switch (op) {
    case Op::DivideTotal: return apply(Op::Ite, is(b, 0), number(0), apply(Op::Divide, a, b));
    case Op::DivTotal: return apply(Op::Ite, is(b, 0), number(0), apply(Op::Div, a, b));
    case Op::ModTotal: return apply(Op::Ite, is(b, 0), a, apply(Op::Mod, a, b));
    case Op::BvIte: return apply(Op::Ite, is(a, 1), arguments[1], b);
    case Op::BvRedAnd: return as_bit(is(a, -1));
    case Op::BvRedOr: return as_bit(apply(Op::Not, is(a, 0)));
    case Op::BvNegO: return is(a, least_signed);
    case Op::BvUaddO: return apply(Op::BvUlt, apply(Op::BvNot, a), b);
    case Op::BvSaddO: return overflows(Op::BvAdd, Op::SignExtend, 1);
    case Op::BvUsubO: return apply(Op::BvUlt, a, b);
    case Op::BvSsubO: return overflows(Op::BvSub, Op::SignExtend, 1);
    case Op::BvUmulO: return overflows(Op::BvMul, Op::ZeroExtend, width);
    case Op::BvSmulO: return overflows(Op::BvMul, Op::SignExtend, width);
    case Op::BvSdivO: return apply(Op::And, is(a, least_signed), is(b, -1));
    default:
      // With its sign bit flipped, a signed number is an unsigned one less half the range.
      return apply(Op::Sub, apply(Op::BvToNat, apply(Op::BvXor, a, number(least_signed))),
                   terms.constant(least_signed));
  }
}

TermId to_standard(TermStore& terms, TermId term) {
  absl::flat_hash_map<TermId, TermId> images;
  return fold(terms, term, images, [&](TermId part, Terms arguments) {
    const Operator head = terms.head(part);
    if (const TermId body = unfold_call(terms, head, arguments); body != kNoTerm)
      return to_standard(terms, body);
    if (info(head.op).theory == Theory::Derived)
      return define_derived(terms, head.op, arguments, terms.maker());
    return arguments.empty() ? part : terms.make(head, arguments);
  });
}

}  // namespace rulesmith
