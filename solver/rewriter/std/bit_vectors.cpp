// The steps of `std` for bit-vectors. Most replace an operator by others, so that the solver and
// `ext` have fewer to know.

#include "solver/rewriter/std/steps.h"

namespace rulesmith::std_steps {

std::optional<Rewritten> bit_vectors(Normaliser& normaliser, Operator head, Terms arguments) {
  TermStore& terms = normaliser.terms();
  const TermId first = arguments.front();
  const uint32_t count = head.indices[0];
  const uint32_t width = terms.sort(first).width();
  switch (head.op) {
    case Op::BvNeg:
    case Op::BvAdd:
    case Op::BvSub:
    case Op::BvMul: return linear(normaliser, head.op, arguments);
    case Op::Concat:
    case Op::BvAnd:
    case Op::BvOr:
    case Op::BvXor: return associative(normaliser, head.op, arguments);

    // match:  (bvnot (bvnot s))
    // result: s
    case Op::BvNot:
      if (terms.op(first) != Op::BvNot) return std::nullopt;
      return Rewritten{Rewrite::BvNotNot, terms.argument(first, 0)};

    // match:  (bvnand s t), and likewise bvnor and bvxnor
    // result: (bvnot (bvand s t))
    case Op::BvNand:
    case Op::BvNor:
    case Op::BvXnor:
      return Rewritten{Rewrite::BvNegatedBitwise, normaliser.make_definition(head, arguments)};

    // match:  (bvcomp s t)
    // result: (ite (= s t) #b1 #b0)
    case Op::BvComp:
      return Rewritten{Rewrite::BvCompAsIte, normaliser.make_definition(head, arguments)};

    // match:  (bvugt s t), (bvule s t) or (bvuge s t), and likewise the signed ones
    // result: (bvult t s), (not (bvult t s)) or (not (bvult s t))
    case Op::BvUgt:
    case Op::BvUle:
    case Op::BvUge:
    case Op::BvSgt:
    case Op::BvSle:
    case Op::BvSge:
      return Rewritten{Rewrite::BvCompareByLess, normaliser.make_definition(head, arguments)};

    // match:  ((_ rotate_left n) s), where s has w bits
    // result: ((_ rotate_left (mod n w)) s)
    case Op::RotateLeft:
      return Rewritten{Rewrite::RotateModuloWidth,
                       terms.make({Op::RotateLeft, count % width}, arguments)};

    // match:  ((_ rotate_right n) s), where s has w bits
    // result: ((_ rotate_left (- w (mod n w))) s)
    case Op::RotateRight:
      return Rewritten{Rewrite::RotateRightAsLeft,
                       normaliser.make({Op::RotateLeft, width - count % width}, arguments)};

    // match:  ((_ zero_extend n) s)
    // result: (concat (_ bv0 n) s), or s if n is 0
    case Op::ZeroExtend: {
      if (count == 0) return Rewritten{Rewrite::ZeroExtendAsConcat, first};
      const TermId zeros = terms.constant(BitVector(count, 0));
      return Rewritten{Rewrite::ZeroExtendAsConcat, normaliser.make(Op::Concat, {zeros, first})};
    }
    default: return std::nullopt;
  }
}

}  // namespace rulesmith::std_steps
