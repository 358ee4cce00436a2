// The steps of `std` for connectives, equality and `ite`. Afterwards the only connectives are
// `not`, `and`, `or` and `xor`, and only a long `distinct` is left.

#include <algorithm>
#include <utility>

#include "solver/rewriter/linear_form.h"
#include "solver/rewriter/std/steps.h"
#include "solver/term/transform.h"

namespace rulesmith::std_steps {
namespace {

Rewritten equality(Normaliser& normaliser, TermId a, TermId b) {
  TermStore& terms = normaliser.terms();
  const Sort sort = terms.sort(a);

  // match:  (= a a)
  // result: true
  if (a == b) return {Rewrite::EqualItself, normaliser.boolean(true)};

  // match:  (= p q) on Bool
  // result: (not (xor p q))
  if (sort == Sort::boolean()) {
    return {Rewrite::EqualAsXor, normaliser.make_definition(Op::Equal, std::array{a, b})};
  }
  if (sort.is_numeric()) return comparison(normaliser, Op::Equal, a, b);
  if (constructor_of(terms, a) && constructor_of(terms, b))
    return equal_constructors(normaliser, a, b);

  // match:  (= a b) on bit-vectors, where a - b is a constant c
  // result: whether c is zero
  if (sort.is(SortKind::BitVec)) {
    const LinearForm difference = LinearForm::of_difference(normaliser, a, b);
    if (difference.summands().empty()) {
      return {Rewrite::BvEqualByDifference, normaliser.boolean(difference.constant().is_zero())};
    }
  }

  // match:  (= b a), where a precedes b
  // result: (= a b)
  if (normaliser.precedes(b, a)) std::swap(a, b);
  return {Rewrite::EqualInOrder, terms.make(Op::Equal, {a, b})};
}

Rewritten long_distinct(Normaliser& normaliser, Terms arguments) {
  TermStore& terms = normaliser.terms();
  TermList operands(arguments.begin(), arguments.end());
  normaliser.sort(operands);

  // match:  (distinct ...) with an operand twice, or with more operands than their sort has values
  // result: false
  const bool has_repeat = std::ranges::adjacent_find(operands) != operands.end();
  if (has_repeat || operands.size() > terms.sort(operands.front()).cardinality()) {
    return {Rewrite::DistinctImpossible, normaliser.boolean(false)};
  }

  // match:  (distinct ...)
  // result: the same, with its operands sorted
  return {Rewrite::DistinctInOrder, terms.make(Op::Distinct, operands)};
}

}  // namespace

std::optional<Rewritten> core(Normaliser& normaliser, Op op, Terms arguments) {
  const TermStore& terms = normaliser.terms();
  const TermId first = arguments.front();
  switch (op) {
    // match:  (not (not p))
    // result: p
    case Op::Not:
      if (terms.op(first) != Op::Not) return std::nullopt;
      return Rewritten{Rewrite::NotNot, terms.argument(first, 0)};

    // match:  (=> p q)
    // result: (or (not p) q)
    case Op::Implies:
      return Rewritten{Rewrite::ImpliesAsOr, normaliser.make_definition(op, arguments)};

    // match:  (distinct a b)
    // result: (not (= a b))
    case Op::Distinct:
      if (arguments.size() > 2) return long_distinct(normaliser, arguments);
      return Rewritten{Rewrite::DistinctAsNotEqual, normaliser.make_definition(op, arguments)};

    // match:  (ite true a b), or (ite false a b)
    // result: a, or b
    case Op::Ite:
      if (!terms.is_constant(first)) return std::nullopt;
      return Rewritten{Rewrite::IteOfConstant, arguments[terms.value(first).boolean() ? 1 : 2]};

    case Op::Equal: return equality(normaliser, first, arguments[1]);
    case Op::And:
    case Op::Or:
    case Op::Xor: return associative(normaliser, op, arguments);
    default: return std::nullopt;
  }
}

}  // namespace rulesmith::std_steps
