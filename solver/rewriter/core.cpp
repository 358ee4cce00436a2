#include "solver/rewriter/linear_form.h"
#include "solver/rewriter/normaliser.h"

namespace rulesmith::normal_form {
namespace {

TermId equality(Normaliser& normaliser, TermId a, TermId b) {
  TermStore& terms = normaliser.terms();
  const Sort sort = terms.sort(a);
  if (a == b) return normaliser.boolean(true);
  if (sort == Sort::boolean()) return normaliser.negation(normaliser.make(Op::Xor, {a, b}));
  if (sort.is_numeric()) return comparison(normaliser, Op::Equal, a, b);
  if (sort.is(SortKind::BitVec)) {
    LinearForm difference(normaliser, sort);
    difference.add(a, 1);
    difference.add(b, -1);
    difference.collect();
    if (difference.summands().empty()) return normaliser.boolean(difference.constant().is_zero());
  }
  if (normaliser.precedes(b, a)) std::swap(a, b);
  return terms.make(Op::Equal, {a, b});
}

TermId if_then_else(Normaliser& normaliser, TermId condition, TermId then, TermId otherwise) {
  TermStore& terms = normaliser.terms();
  if (then == otherwise) return then;
  if (terms.is_constant(condition)) return terms.value(condition).boolean() ? then : otherwise;
  if (terms.op(condition) == Op::Not) {
    condition = terms.argument(condition, 0);
    std::swap(then, otherwise);
  }
  if (terms.sort(then) == Sort::boolean()) {
    if (then == condition || normaliser.is(then, Element::True)) {
      return normaliser.make(Op::Or, {condition, otherwise});
    }
    if (otherwise == condition || normaliser.is(otherwise, Element::False)) {
      return normaliser.make(Op::And, {condition, then});
    }
    if (normaliser.is(then, Element::False)) {
      return normaliser.make(Op::And, {normaliser.negation(condition), otherwise});
    }
    if (normaliser.is(otherwise, Element::True)) {
      return normaliser.make(Op::Or, {normaliser.negation(condition), then});
    }
  }
  return terms.make(Op::Ite, {condition, then, otherwise});
}

}  // namespace

TermId core(Normaliser& normaliser, Op op, Terms arguments) {
  TermStore& terms = normaliser.terms();
  const TermId a = arguments.front();
  const TermId b = arguments.back();
  switch (op) {
    case Op::Not: return terms.op(a) == Op::Not ? terms.argument(a, 0) : terms.make(op, arguments);
    case Op::Implies: return normaliser.make(Op::Or, {normaliser.negation(a), b});
    case Op::Equal: return equality(normaliser, a, b);
    case Op::Distinct: return normaliser.negation(equality(normaliser, a, b));
    case Op::Ite: return if_then_else(normaliser, a, arguments[1], b);
    default: return associative(normaliser, op, arguments);
  }
}

}  // namespace rulesmith::normal_form
