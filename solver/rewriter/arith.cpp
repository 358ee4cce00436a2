#include "solver/rewriter/linear_form.h"
#include "solver/rewriter/normaliser.h"

namespace rulesmith::normal_form {
namespace {

/// What to divide by so that the first coefficient is one, or so that whole ones share no factor.
Rational content(const LinearForm& form, Sort sort) {
  const Rational& first = form.summands().front().coefficient;
  if (sort == Sort::real()) return first;
  Integer common;
  for (const LinearForm::Summand& summand : form.summands()) {
    common = gcd(common, summand.coefficient.numerator());
  }
  return common * first.sign();
}

TermId division(Normaliser& normaliser, Op op, TermId dividend, TermId divisor) {
  TermStore& terms = normaliser.terms();
  if (terms.is_constant(divisor) && !normaliser.is_number(divisor, 0)) {
    const Sort sort = terms.sort(divisor);
    const Rational number = terms.value(divisor).number();
    if (op == Op::Divide) {
      return normaliser.make(Op::Mul, {normaliser.number(sort, 1 / number), dividend});
    }

    if (number.sign() < 0) {
      const TermId positive = normaliser.make(op, {dividend, normaliser.number(sort, -number)});
      return op == Op::Div ? normaliser.make(Op::Neg, {positive}) : positive;
    }
  }
  return terms.make(op, {dividend, divisor});
}

}  // namespace

/// The variables go left with a positive first coefficient, and the constant right.
TermId comparison(Normaliser& normaliser, Op op, TermId left, TermId right) {
  TermStore& terms = normaliser.terms();
  const Sort sort = terms.sort(left);
  LinearForm form(normaliser, sort);
  form.add(left, 1);
  form.add(right, -1);
  form.collect();
  if (form.summands().empty()) {
    return normaliser.boolean(op == Op::Equal ? form.constant() == 0 : form.constant() <= 0);
  }
  const Rational divisor = content(form, sort);
  form.scale(1 / divisor);
  const Rational bound = -form.take_constant();
  const auto compare = [&](Op relation, const Rational& limit) {
    return terms.make(relation, {form.to_term(), normaliser.number(sort, limit)});
  };
  if (sort == Sort::real()) return compare(op == Op::Le && divisor < 0 ? Op::Ge : op, bound);
  if (op == Op::Equal) return bound.is_integer() ? compare(op, bound) : normaliser.boolean(false);
  if (divisor > 0) return compare(Op::Le, bound.floor());
  return normaliser.negation(compare(Op::Le, -(-bound).floor() - 1));
}

std::pair<TermId, TermId> sides_of(const Normaliser& normaliser, TermId equality) {
  const TermStore& terms = normaliser.terms();
  const Terms sides = terms.arguments(equality);
  const Terms summands = terms.arguments(sides[0]);
  const bool is_difference = terms.op(sides[0]) == Op::Add && summands.size() == 2 &&
                             terms.op(summands[1]) == Op::Neg && normaliser.is_number(sides[1], 0);
  return is_difference ? std::pair(summands[0], terms.argument(summands[1], 0))
                       : std::pair(sides[0], sides[1]);
}

TermId arith(Normaliser& normaliser, Operator head, Terms arguments) {
  TermStore& terms = normaliser.terms();
  const TermId a = arguments.front();
  const TermId b = arguments.back();
  switch (head.op) {
    case Op::Neg:
    case Op::Sub:
    case Op::Add:
    case Op::Mul: return LinearForm::normalise(normaliser, head.op, arguments);
    case Op::Divide:
    case Op::Div:
    case Op::Mod: return division(normaliser, head.op, a, b);
    case Op::Le: return comparison(normaliser, Op::Le, a, b);
    case Op::Ge: return comparison(normaliser, Op::Le, b, a);
    case Op::Lt: return normaliser.negation(comparison(normaliser, Op::Le, b, a));
    case Op::Gt: return normaliser.negation(comparison(normaliser, Op::Le, a, b));
    case Op::Divisible: {
      const TermId modulus = terms.constant(Integer(head.indices[0]));
      return normaliser.make(Op::Equal,
                             {normaliser.make(Op::Mod, {a, modulus}), terms.constant(Integer(0))});
    }
    default: return terms.make(head, arguments);
  }
}

}  // namespace rulesmith::normal_form
