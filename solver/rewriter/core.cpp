#include <algorithm>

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

TermId long_distinct(Normaliser& normaliser, Terms arguments) {
  TermStore& terms = normaliser.terms();
  TermList operands(arguments.begin(), arguments.end());
  normaliser.sort(operands);
  const bool has_repeat = std::ranges::adjacent_find(operands) != operands.end();
  if (has_repeat || operands.size() > terms.sort(operands.front()).cardinality())
    return normaliser.boolean(false);
  return terms.make(Op::Distinct, operands);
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
    case Op::Distinct:
      if (arguments.size() > 2) return long_distinct(normaliser, arguments);
      return normaliser.negation(equality(normaliser, a, b));
    case Op::Ite:
      if (!terms.is_constant(a)) return terms.make(op, arguments);
      return terms.value(a).boolean() ? arguments[1] : b;
    default: return associative(normaliser, op, arguments);
  }
}

}  // namespace rulesmith::normal_form
