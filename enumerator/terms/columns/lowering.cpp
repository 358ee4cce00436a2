#include "enumerator/terms/columns/lowering.h"

#include "enumerator/terms/columns/column.h"
#include "solver/term/transform.h"
#include "solver/term/traversal.h"

namespace rulesmith {
namespace {

/// The operators that move bits about, as shifts within the wider of their lanes.
TermId lower_placement(TermStore& terms, TermId term) {
  const Operator head = terms.head(term);
  const TermId a = terms.arguments(term).front();
  const TermId b = terms.arguments(term).back();
  const uint32_t width = terms.sort(a).width();
  const uint32_t result_width = terms.sort(term).width();
  const auto widen = [&](TermId bits) {
    return terms.make({Op::ZeroExtend, result_width - terms.sort(bits).width()}, {bits});
  };
  const auto with_number = [&](Op op, TermId bits, const Integer& number) {
    return terms.make(op, {bits, terms.constant(BitVector(terms.sort(bits).width(), number))});
  };
  const auto rotate_left = [&](uint32_t count) {
    return terms.make(
        Op::BvOr, {with_number(Op::BvShl, a, count), with_number(Op::BvLshr, a, width - count)});
  };
  const auto [first, second] = head.indices;
  switch (head.op) {
    case Op::Concat:
      return terms.make(Op::BvOr,
                        {with_number(Op::BvShl, widen(a), result_width - width), widen(b)});
    case Op::Extract:
      if (second == 0) return term;
      return terms.make({Op::Extract, first - second, 0}, {with_number(Op::BvLshr, a, second)});
    case Op::SignExtend:
      return with_number(Op::BvAshr, with_number(Op::BvShl, widen(a), first), first);
    case Op::Repeat:
      return with_number(
          Op::BvMul, widen(a),
          BitVector::ones(result_width).as_unsigned().div(BitVector::ones(width).as_unsigned()));
    case Op::RotateLeft: return rotate_left(first % width);
    case Op::RotateRight: return rotate_left(width - first % width);
    default: return term;
  }
}

TermId lower(TermStore& terms, Operator head, Terms arguments) {
  if (arguments.size() > 2 && info(head.op).arity != Arity::Fixed) {
    return split_into_binary(head.op, arguments,
                             [&](Op op, Terms fewer) { return lower(terms, op, fewer); });
  }
  const TermId a = arguments.front();
  const TermId b = arguments.back();
  const auto negation = [&](TermId condition) { return terms.make(Op::Not, {condition}); };
  const auto less = [&](Op op, TermId left, TermId right) { return terms.make(op, {left, right}); };
  const auto complement_of = [&](Op op) {
    return terms.make(Op::BvNot, {terms.make(op, arguments)});
  };
  switch (head.op) {
    case Op::Implies: return terms.make(Op::Or, {negation(a), b});
    case Op::Distinct: return negation(lower(terms, Op::Equal, arguments));
    case Op::Equal:
      if (terms.sort(a) == Sort::boolean()) return negation(terms.make(Op::Xor, arguments));
      break;
    case Op::Gt: return less(Op::Lt, b, a);
    case Op::Le: return negation(less(Op::Lt, b, a));
    case Op::Ge: return negation(less(Op::Lt, a, b));
    case Op::BvUgt: return less(Op::BvUlt, b, a);
    case Op::BvUle: return negation(less(Op::BvUlt, b, a));
    case Op::BvUge: return negation(less(Op::BvUlt, a, b));
    case Op::BvSgt: return less(Op::BvSlt, b, a);
    case Op::BvSle: return negation(less(Op::BvSlt, b, a));
    case Op::BvSge: return negation(less(Op::BvSlt, a, b));
    case Op::StrLe: return negation(less(Op::StrLt, b, a));
    case Op::BvNand: return complement_of(Op::BvAnd);
    case Op::BvNor: return complement_of(Op::BvOr);
    case Op::BvXnor: return complement_of(Op::BvXor);
    case Op::BvComp:
      return terms.make(Op::Ite, {terms.make(Op::Equal, arguments), terms.constant(BitVector(1, 1)),
                                  terms.constant(BitVector(1, 0))});
    case Op::StrAt: return terms.make(Op::StrSubstr, {a, b, terms.constant(Integer(1))});
    default: break;
  }
  const TermId term = terms.make(head, arguments);
  const bool in_lanes = is_lane(layout_of(terms.sort(a))) && is_lane(layout_of(terms.sort(term)));
  return in_lanes ? lower_placement(terms, term) : term;
}

}  // namespace

TermId lower_for_kernels(TermStore& terms, TermId term) {
  absl::flat_hash_map<TermId, TermId> lowered;
  return fold(terms, inline_definitions(terms, term), lowered, [&](TermId part, Terms arguments) {
    return arguments.empty() ? part : lower(terms, terms.head(part), arguments);
  });
}

}  // namespace rulesmith
