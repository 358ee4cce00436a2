#include "solver/rewriter/linear_form.h"
#include "solver/rewriter/normaliser.h"

namespace rulesmith::normal_form {

TermId bit_vectors(Normaliser& normaliser, Operator head, Terms arguments) {
  TermStore& terms = normaliser.terms();
  const TermId a = arguments.front();
  const TermId b = arguments.back();
  const uint32_t first = head.indices[0];
  const uint32_t width = terms.sort(a).width();
  const auto complement_of = [&](Op op) {
    return normaliser.make(Op::BvNot, {normaliser.make(op, arguments)});
  };
  const auto less = [&](Op op, TermId left, TermId right) {
    return normaliser.make(op, {left, right});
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
    case Op::BvUgt: return less(Op::BvUlt, b, a);
    case Op::BvUle: return normaliser.negation(less(Op::BvUlt, b, a));
    case Op::BvUge: return normaliser.negation(less(Op::BvUlt, a, b));
    case Op::BvSgt: return less(Op::BvSlt, b, a);
    case Op::BvSle: return normaliser.negation(less(Op::BvSlt, b, a));
    case Op::BvSge: return normaliser.negation(less(Op::BvSlt, a, b));
    case Op::RotateLeft: return terms.make({Op::RotateLeft, first % width}, arguments);
    case Op::RotateRight:
      return normaliser.make({Op::RotateLeft, width - first % width}, arguments);
    case Op::ZeroExtend:
      return first == 0 ? a : normaliser.make(Op::Concat, {terms.constant(BitVector(first, 0)), a});
    default: return terms.make(head, arguments);
  }
}

}  // namespace rulesmith::normal_form
